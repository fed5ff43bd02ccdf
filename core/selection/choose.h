#pragma once

#include "core/base/job.h"
#include "core/intake/response.h"

namespace bsps {

/// The settings with built-in candidates added, and with whatever else was left open settled, from the training rows
/// alone. `chosen` says what and why. What an earlier call chose is open again, unless the user has changed it.
Settings choose(const Table& table, const Settings& asked, const Job& job = {}, const HoldOut& instead = {});

}  // namespace bsps
