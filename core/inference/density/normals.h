#pragma once

#include <span>

#include "core/base/random.h"

namespace bsps::kernels {

/// Independent standard normals, in a fraction of the time of Random::fill_normal. Their last digits depend on the
/// processor's vector instructions.
void fill_normal(Random& random, std::span<float> values);

}  // namespace bsps::kernels
