#pragma once

#include <span>
#include <vector>

#include "core/model/observations.h"

namespace bsps {

/// The values, on the link scale, within which the synthesis takes a candidate at its word.
struct CandidateBounds {
    double lowest = -infinity;
    double highest = infinity;
};

/// Bounds reach this share of their span beyond all that is usual.
inline constexpr double bounds_margin = 0.5;

/// What is usual spans the training responses, per unit of exposure, and the candidate's own quartiles plus 1.5 times
/// their distance (Tukey's fences). So neither a wild value nor a candidate's bias sets its bounds. `link` is the
/// family's, or the log for a logged response.
std::vector<CandidateBounds> bounds_of(const Observations& training, const Link& link);

/// Brings one row's `means` within their bounds, and says whether any lay outside. A candidate that is far outside
/// gives way to those that are not, and one that is just outside stays at its bound, so that maps have no seams. Does
/// nothing without bounds.
bool apply_bounds(std::span<const CandidateBounds> bounds, const Link& link, std::span<double> means);

}  // namespace bsps
