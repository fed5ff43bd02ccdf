#pragma once

#include "core/base/job.h"
#include "core/intake/response.h"

namespace bsps {

/// The settings with built-in candidates added, and with whatever else was left open settled, from the training rows
/// alone. `chosen` says what and why. What an earlier call chose is open again, unless the user has changed it.
Settings choose(const Table& table, const Settings& asked, const Job& job = {}, const HoldOut& instead = {});

/// Only what `choose` settles about the rows: their dates and their folds. It fits no model.
Settings choose_rows(const Table& table, const Settings& asked);

/// The built-in candidates that `choose` would add to those of the settings, if the family were settled.
std::vector<CandidateSpec> suggest_models(const Table& table, Settings settings, const Job& job = {});

/// The settings without all that is known only at the table's rows, so that `choose` makes a map from the location and
/// the rasters alone.
Settings for_any_place(Settings settings);

}  // namespace bsps
