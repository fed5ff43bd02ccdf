#pragma once

#include "core/analysis/map_points.h"

namespace bsps {

/// Unless they are asked for, more samples than this would hide the surface.
inline constexpr std::size_t most_samples_unasked = 600;

/// An observation, as it is posted on a surface.
struct MapSample {
    std::size_t row;
    float shade;       ///< The value whose colour it takes.
    std::string text;  ///< Its value or its name, if it is to be labelled.
};

/// Whether samples take the colour of what was observed, and not that of the map beneath them.
bool shows_observed(const Layer& layer);

/// Those that a view asks for, the highest first. `points` are the view's, which must be settled. Over several dates, a
/// place has the total or the mean of its readings, and is left out if it lacks one.
std::vector<MapSample> map_samples(const Run& run, const MapView& view, const MapPoints& points);

}  // namespace bsps
