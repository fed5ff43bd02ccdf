#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// Reads a candidate's columns and carries them to the link scale. Skips the rows in which one is missing.
/// An automatic scale is settled in `spec`, from the values and the training rows' response.
/// Throws InputError for a negative variance, or a value that its scale cannot have.
/// With `keeps_gaps`, a row that has no value is not skipped, and its forecast is missing.
Forecasts read_forecasts(CandidateSpec& spec, const Table& source, Dataset& data, bool keeps_gaps = false);

}  // namespace bsps
