#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// A single group of up to this many has its mean kriged from all of them, and its variance from the nearest. With
/// more, covariates have no ranges.
inline constexpr std::size_t most_points_for_mean = 2000;

/// Two round Matérn parts and a nugget.
struct FieldShape {
    Kernel kernel = Kernel::exponential;
    std::array<double, 2> variances{};
    std::array<double, 2> ranges{1, 1};
    double nugget = 0;

    /// Without the nugget.
    double at(double gap) const {
        const KernelTerms terms = KernelTerms::of(kernel);
        return variances[0] * terms.at(gap / ranges[0]) + variances[1] * terms.at(gap / ranges[1]);
    }
};
/// Kriging's covariance for a sample, with its ellipses made round.
FieldShape likeliest_shape(const Sample& sample, const Job& job);

}  // namespace bsps
