#pragma once

#include "core/cartography/layers.h"
#include "core/cartography/map_space.h"

namespace bsps {

/// A map's values at a modest number of places, from which it can be put into words. They do not depend on how it is
/// drawn, so the window and every file say the same.
struct MapSurvey {
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> values;  ///< None is missing.
    std::vector<bool> is_clear;  ///< Not in doubt.
    bool of_cells = false;       ///< Else they are rows.
    double square_metres = 0;    ///< Of the ground that each cell stands for. Zero for rows, and on a plain plane.

    /// Within the view's extent. It krigs. `view` must be settled.
    static MapSurvey of(const Run& run, const MapView& view, const MapSpace& space, const Job& job);

    /// Where these scores, one for each place, are highest over a stretch of the map and not at one place alone.
    /// Returns the positions in that stretch, and none if all scores are missing.
    Rows highest_stretch(const std::vector<double>& scores) const;
};

}  // namespace bsps
