#pragma once

#include "core/analysis/new_rows.h"

namespace bsps {

/// As a fixed value, it stands for the training rows' median or commonest category. Under an empty name, it does so for
/// every covariate that has no other source.
inline constexpr const char* typical_value = "typical";

/// A training row that has a covariate's typical value. Empty if none has any.
std::optional<std::size_t> typical_row_of(const Run& run, const std::string& name);

/// `fixed` with actual values in the place of that word, and a warning that names them. A category that is itself so
/// called stays. `lacking` are the covariates that have no other source.
FixedValues with_typical_values(const Run& run, FixedValues fixed, const std::vector<std::string>& lacking,
                                Notices& warnings);

/// A table of new places with its fixed values, of which the typical ones are for the covariates that neither it nor
/// one of the `rasters` has.
Table with_fixed_or_typical_values(const Run& run, const Table& places, const FixedValues& fixed,
                                   const std::map<std::string, std::string>& rasters, Notices& warnings);

/// From NAME=VALUE, or from the word for a typical value alone. Throws UsageError.
FixedValues::value_type fixed_value(const std::string& text);

/// "area = 1442, wall = brick".
std::string fixed_text(const FixedValues& fixed);

}  // namespace bsps
