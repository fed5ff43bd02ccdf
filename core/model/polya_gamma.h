#pragma once

#include "core/base/random.h"

namespace bsps {

/// An exact draw from PG(1, tilt), by the alternating-series method of Polson, Scott and Windle (2013).
double draw_polya_gamma(double tilt, Random& random);

}  // namespace bsps
