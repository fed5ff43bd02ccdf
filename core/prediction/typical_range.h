#pragma once

#include <cmath>

#include "core/inference/posterior.h"

namespace bsps {

/// Near the sites a surface's semivariance is τ (d / g)^p. With the mean τ, this range keeps the mean of that.
inline double typical_range(const Posterior& fit, std::size_t surface) {
    const double power = surface == 0 && fit.model.kernel != Kernel::exponential ? 2 : 1;
    double roughness = 0;
    for (const Hyper& hyper : fit.hyper)
        roughness += hyper.variance(surface) / std::pow(hyper.range(surface), power) / fit.hyper.size();
    const Hyper mean = fit.mean_hyper();
    return roughness > 0 ? std::pow(mean.variance(surface) / roughness, 1 / power) : mean.range(surface);
}

}  // namespace bsps
