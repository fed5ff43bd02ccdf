#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

/// Values that lie far outside all the others, as a slip of the keyboard leaves them. Each is named in a warning. One
/// that stands alone is kept out of the fit, unless the user asks to keep it. Two or three support each other, and
/// stay.
namespace bsps {

/// Looks at the responses and the places. A training row that is left out becomes a new one, and so is still predicted.
void screen_outlying_rows(Outliers policy, const Recipe& recipe, Dataset& data);

/// Whether some are still among the training rows.
bool has_outlying_responses(const Dataset& data);

/// Looks at a numeric covariate of the built-in models. A value that is left out becomes missing.
void screen_covariate(Outliers policy, const std::string& name, const Dataset& data, std::vector<double>& values,
                      Notices& warnings, Decisions& decisions);

}  // namespace bsps
