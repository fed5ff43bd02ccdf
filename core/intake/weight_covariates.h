#pragma once

#include "core/intake/built_model.h"

namespace bsps {

/// Among the covariates of the weights, the time of year, unless a column has this name.
inline constexpr const char* season_name = "season";

/// Whether the rows have dates of the calendar that are finer than years.
bool has_seasons(const Recipe& recipe);
/// The share of its year that has passed on a date in days since 1970, to within a day.
double season_of(double date);

/// The terms of Settings::weights_by. Throws UsageError if it is malformed.
std::vector<Term> weight_terms_in(const std::string& text);
/// The inverse of that, with "none" for no terms.
std::string weight_terms_text(const std::vector<Term>& terms);

/// How a term would be read. The recipe's rasters must have been attached. Throws InputError if the weights cannot
/// follow it.
WeightColumn weight_column(const Term& term, const Table& table, const Recipe& recipe, const Dataset& data);
/// Settles the recipe's `weight_columns`.
void settle_weight_columns(const Table& table, Recipe& recipe, const Dataset& data);

WeightCovariate read_weight_covariate(const WeightColumn& column, const CovariateSource& source, const Dataset& data,
                                      Notices& warnings);
/// All of the recipe's, with a warning for each that some rows lack.
void read_weight_covariates(const Table& table, const Recipe& recipe, Dataset& data);

}  // namespace bsps
