#pragma once

#include <optional>

#include "core/base/decision.h"
#include "core/dates/timeline.h"

namespace bsps {

/// Consecutive dates with fewer rows than this are joined into one period, until it has so many.
inline constexpr std::size_t fewest_in_period = 12;

/// Empty if every date is a period of its own.
std::optional<Decision> pooling_decision(const Timeline& timeline);

}  // namespace bsps
