#pragma once

#include "core/cartography/map_space.h"

namespace bsps {

// Both are in units of the sites' reach.
inline constexpr double outline_margin = 0.5;
inline constexpr double outline_disc = 2;

/// A smooth outline of a run's sites: their morphological closing by a disc of the radius `outline_disc`, widened by
/// `outline_margin`. So it bridges the gaps into which that disc does not fit, and keeps the larger ones as holes.
class DataOutline {
public:
    DataOutline(const Run& run, const MapSpace& space);

    /// These are in the map's coordinates.
    bool contains(double x, double y) const;
    const Extent& extent() const { return extent_; }

private:
    Grid grid_;
    std::vector<float> depth_;  ///< By cell, how far inside the outline it lies.
    Extent extent_;
};

}  // namespace bsps
