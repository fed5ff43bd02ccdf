#pragma once

#include "core/inference/density/density.h"

/// Under a Gaussian each row's link is normal, so the variational bound needs only its sd, and no joint draws.
namespace bsps {

/// By row, under the Gaussian that is standard normal in the densities' coordinates, from `draws` for each density.
std::vector<float> link_sds(std::span<Density> densities, const std::vector<double>& hyper, std::size_t draws,
                            Random& random, const Job& job);

/// The mean of `plain` over a normal about each link. It gives no gradient by the dispersion. Both must outlive it.
Likelihood blurred(const Likelihood& plain, std::span<const float> sds);

}  // namespace bsps
