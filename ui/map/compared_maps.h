#pragma once

#include <array>

#include "ui/map/scene.h"

namespace bsps::ui {

/// The predictions of two runs of one response on one scale, and their difference. They are surfaces if both runs have
/// one, and else points at the second's rows.
class ComparedMaps {
public:
    enum Which : std::uint8_t { of_first, of_second, difference };

    /// `space` is the second's. The view gives the dates and the cut.
    ComparedMaps(const Run& first, const Run& second, const MapSpace& space, const MapView& view, const Job& job);

    bool are_surfaces() const { return surface_.has_value(); }
    Scene scene(Which which, const Run& second, const Theme& theme, const Job& job) const;

private:
    MapView view_;
    std::array<std::vector<float>, 3> values_;
    std::optional<Surface> surface_;
    Legend shared_legend_;
    Legend legend_of_difference_;
};

/// The difference alone. Throws InputError if `earlier` is null.
Scene change_scene(const Run* earlier, const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                   const Job& job);

}  // namespace bsps::ui
