#pragma once

#include <vector>

#include "core/project/run.h"

namespace bsps {

/// What a run says about some chosen rows.
struct AreaSummary {
    std::size_t rows = 0;      ///< That are not skipped.
    std::vector<double> mean;  ///< By surface, the intercept first.
    /// For one row, the weight's 95% interval. For several, where the middle 95% of their weights lie.
    std::vector<double> low;
    std::vector<double> high;
    std::size_t held_out = 0;
    ScoreTable scores;  ///< On the held-out ones; empty if there are none.
};

AreaSummary summarise_area(const Run& run, const std::vector<std::size_t>& chosen);

}  // namespace bsps
