#pragma once

#include <array>

#include "core/inference/density/density.h"

namespace bsps {

/// Measures the posterior of the terms' coefficients about a whitening's reference, by differences of the gradient. The
/// whitening of the `densities` must just have been refitted at `reference`.
TermEffects::Shape measure_term_shape(std::array<Density, 2>& densities, const Hyper& reference, const Job& job);

}  // namespace bsps
