#pragma once

#include "core/model/family.h"

namespace bsps {

/// What a fit would have predicted for a training row without that row's response, from the one fit that had it.
///
/// The posterior of the row's link is taken as normal, with mean m and variance v. If the row's log-likelihood has the
/// mean slope g and curvature -W under it, then without the row the variance is v / (1 - v W), and the mean m less g
/// times that. This is exact for normal noise. The row stands for `weight` trials, and `power` is how much it counted.
Prediction leave_out(Prediction fitted, double response, double weight, double power, Family family,
                     const Hyper& hyper);

}  // namespace bsps
