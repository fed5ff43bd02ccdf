#pragma once

#include <array>

#include "core/analysis/row_matching.h"
#include "ui/map/scene.h"

namespace bsps::ui {

/// The predictions of two runs of one response on one scale, and their difference. They are surfaces if both runs have
/// one, and else points at the second's rows.
class ComparedMaps {
public:
    enum Which : std::uint8_t { of_first, of_second, difference };

    /// `space` is the second's. The view gives all three their dates and their cut, and the difference its classes,
    /// colours and samples. Unless it asks for others, the samples are those that only the second run has.
    ComparedMaps(const Run& first, const Run& second, const RowMatch& match, const MapSpace& space, MapView view,
                 const Job& job);

    bool are_surfaces() const { return surface_.has_value(); }
    Scene scene(Which which, const Run& second, const Theme& theme, const Job& job) const;

private:
    /// Fills the values of the first and the second, unless either run has no surface.
    void predict_cells(const Run& first, const Run& second, const MapSpace& space, const Job& job);
    /// Fills them by row of the second.
    void take_rows(const Run& first, const RowMatch& match, const Job& job);
    void pick_samples(const Run& first, const Run& second, const RowMatch& match);

    MapView view_;
    std::array<std::vector<float>, 3> values_;
    std::optional<Surface> surface_;
    MapPoints points_;  ///< The second's.
    std::vector<MapSample> samples_;
    std::vector<QPointF> sample_places_;
    Legend shared_legend_;
    Legend legend_of_difference_;
};

/// The difference alone. Throws InputError if `earlier` is null.
Scene change_scene(const Run* earlier, const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                   const Job& job);

}  // namespace bsps::ui
