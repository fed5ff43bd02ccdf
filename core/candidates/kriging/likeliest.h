#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// The kernel under which kriging finds a sample likeliest.
Kernel likeliest_kernel(const Sample& sample, const Job& job);

}  // namespace bsps
