#pragma once

#include "core/project/run.h"

namespace bsps {

/// Whether a candidate has, or seems to have, seen the training rows.
bool has_in_sample_candidate(const Notices& warnings);

/// The rows that a fit is judged on: those held out or, if there are none, up to 20,000 training rows.
Rows judged_rows(const Dataset& data);
/// A posterior's predictions of those rows, none of which knows its own response.
std::vector<Prediction> honest_predictions(const Kriger& kriger, const Dataset& data);

/// Scores a run whose results have been worked out, reaches its verdicts, and adds the warnings that follow from them.
/// Returns the variance that its predictions lack because a candidate has seen the training rows.
double judge_run(Run& run);

}  // namespace bsps
