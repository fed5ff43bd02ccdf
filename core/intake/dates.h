#pragma once

#include "core/intake/built_model.h"

namespace bsps {

/// With so many rows to a place on average, the places are stations.
inline constexpr double rows_of_a_station = 2;

/// Gives the rows their dates, and skips those that lack one. New rows may lack the column, and then have no dates.
void read_dates(const Table& table, const Recipe& recipe, Dataset& data);
/// The same for the rows of a fit, which settle the recipe's axis.
void settle_dates(const Table& table, Recipe& recipe, Dataset& data);

/// What `--time` would be, if the table has dates on which its places are read again and again. Else empty.
std::string guess_time(const Table& table, const Settings& settings);

/// The terms that the field of each date may follow, as the recipe has settled them.
std::vector<Term> date_terms(const Recipe& recipe);
/// As a formula lists them, or "none".
std::string date_terms_text(const std::vector<Term>& terms);
/// Settles those if they are open. The recipe's rasters must have been attached.
void settle_date_terms(const Table& table, Recipe& recipe);
/// Throws InputError if one is not a column of numbers.
void read_date_covariates(const Table& table, const Recipe& recipe, Dataset& data);

/// The training rows of the last `count` dates that have any. Throws InputError if that would leave none.
Rows rows_of_last_dates(const Dataset& data, std::size_t count);

}  // namespace bsps
