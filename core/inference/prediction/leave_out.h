#pragma once

#include <span>
#include <vector>

#include "core/inference/prediction/kriger.h"
#include "core/model/family.h"

namespace bsps {

/// What a fit would have predicted for a training row without that row's response, from the one fit that had it.
///
/// The posterior of the row's link is taken as normal, with mean m and variance v. If the row's log-likelihood has the
/// mean slope g and curvature -W under it, then without the row the variance is v / (1 - v W), and the mean m less g
/// times that. This is exact for normal noise. The row stands for `weight` trials, and `power` is how much it counted.
Prediction leave_out(Prediction fitted, double response, double weight, double power, Family family,
                     const Hyper& hyper);

/// Takes out of a fitted row's variance the part that follows the variances and the noise from draw to draw. How far
/// the fit bends to an outlier depends on those, and leave_out would take that spread for leverage and multiply the
/// error.
class SteadyVariance {
public:
    explicit SteadyVariance(const Posterior& posterior);

    /// The share that is left of the link's variance where the probe stands, given the candidates' means there.
    double share(const Probe& probe, std::span<const double> means) const;

private:
    std::size_t draws_;
    double centre_;
    std::vector<float> basis_;  ///< Orthonormal columns, each with an entry for every kept draw.
};

}  // namespace bsps
