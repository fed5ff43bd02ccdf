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
    ComparedMaps(const Run& first, const Run& second, const MapSpace& space, MapView view, const Job& job);

    bool are_surfaces() const { return surface_.has_value(); }
    Scene scene(Which which, const Run& second, const Theme& theme, const Job& job) const;

private:
    /// These two fill the values of the first and the second. This one leaves them if either run has no surface.
    void predict_cells(const Run& first, const Run& second, const MapSpace& space, const Job& job);
    void take_rows(const Run& first, const Run& second, const RowMatch& match, const Job& job);
    void post_samples(const Run& first, const Run& second, const RowMatch& match, const MapSpace& space,
                      const Job& job);

    MapView view_;
    std::array<std::vector<float>, 3> values_;
    std::optional<Surface> surface_;
    std::optional<Rows> shown_;  ///< Without a surface, the rows of the view's dates.
    std::vector<MapSample> samples_;
    Legend shared_legend_;
    Legend legend_of_difference_;
};

/// The difference alone. Throws InputError if `earlier` is null.
Scene change_scene(const Run* earlier, const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                   const Job& job);

}  // namespace bsps::ui
