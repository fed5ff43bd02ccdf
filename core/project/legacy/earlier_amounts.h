#pragma once

#include <memory>

#include "core/prediction/kriger.h"

namespace bsps::legacy {

/// In release 2, an amount's mean was at least 2% of its sd.
inline double least_amount(const Prediction& p) {
    return std::max(p.location, 0.02 * std::sqrt(p.variance()));
}

/// Its distribution was Tweedie's, mixed with further zeros if training rows that should have had next to none had
/// many.
std::shared_ptr<const Predictive> earlier_amounts(const Kriger& kriger, const Dataset& training);

}  // namespace bsps::legacy
