#pragma once

#include <span>
#include <vector>

#include "core/assessment/metrics.h"

namespace bsps {

struct Curve {
    std::vector<double> x;
    std::vector<double> y;
};
/// False against true positive rate, from (0, 0) to (1, 1).
Curve roc_curve(std::span<const double> points, std::span<const double> observed);
/// The means of `x` and `y` in groups of equal size by `x`. With probabilities and outcomes, a reliability diagram.
Curve binned_means(std::span<const double> x, std::span<const double> y, std::size_t bins);

/// The level of a central interval against the share of `rows` that it holds.
Curve coverage_curve(const Forecaster& forecaster, std::span<const double> observed,
                     const std::vector<std::size_t>& rows);
/// A Gaussian kernel estimate with Silverman's bandwidth. Empty for constant values.
Curve density_curve(std::span<const double> values);

}  // namespace bsps
