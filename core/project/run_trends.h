#pragma once

#include "core/project/run.h"

namespace bsps {

/// Along the covariates that the weights follow, the months, the covariate rasters and the strongest drivers.
std::vector<Trend> trends_of(const Run& run, const Job& job);

}  // namespace bsps
