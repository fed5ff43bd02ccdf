#pragma once

#include "core/project/run.h"

namespace bsps::legacy {

/// Saves or restores what the kriging of counts needs if release 2 fitted it: it kriged rates, and not their logs.
void describe_kriged_rates(Archive& archive, CrossFit& fit);

/// Turns the candidates' forecasts of new rows, as they are made today, into those that release 1 or 2 made for this
/// run. `recipe` is what they were read by from `table`.
void restate_forecasts(const Run& run, const Table& table, const Recipe& recipe, Dataset& data);

}  // namespace bsps::legacy
