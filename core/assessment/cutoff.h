#pragma once

#include "core/assessment/metrics.h"

/// A prediction at or above a cutoff counts as a 1.
namespace bsps {

/// The cutoff with the highest true skill statistic, halfway between two predictions, and the lowest in a tie.
/// Missing unless both classes are present and the predictions differ.
double best_cutoff(std::span<const double> points, std::span<const double> observed);

/// Fills in the cutoff, and the sensitivity, specificity and TSS that it gives.
void score_cutoff(double cutoff, std::span<const double> points, std::span<const double> observed, Scores& scores);

}  // namespace bsps
