#pragma once

#include "core/candidates/learner.h"
#include "core/data/dataset.h"

namespace bsps {

/// Rows that err together, since they share a site or a stretch of dates.
class Clusters {
public:
    Clusters(const Dataset& data, const Rows& rows);

    /// How many times the variance of the sum of these values, one for each row, exceeds that of independent ones. They
    /// should have the mean zero. The sites' and the dates' excesses add up (Cameron, Gelbach and Miller, 2011).
    double design_effect(std::span<const double> values) const;

private:
    std::vector<Rows> groupings_;  ///< In each, every row's cluster.
};

}  // namespace bsps
