#pragma once

#include <memory>

#include "core/model/predictive.h"

namespace bsps {

/// The values that a response cannot leave, in its own units.
struct ResponseBounds {
    double low = 0;
    double high = 0;

    bool operator==(const ResponseBounds&) const = default;
};

/// The same distribution, with all that lay beyond a bound put at that bound.
std::shared_ptr<const Predictive> bounded(std::shared_ptr<const Predictive> unbounded, ResponseBounds bounds);

}  // namespace bsps
