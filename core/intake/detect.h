#pragma once

#include "core/io/axis_names.h"
#include "core/settings/settings.h"

/// Guesses from a table's names and values. Every guess is reported, and can be overridden.
namespace bsps {

/// Columns NAME_mean with NAME_var, NAME_sd, NAME_se, NAME_lower and NAME_upper, or NAME_draw1, NAME_draw2, ...
/// A NAME_mean with none of these has no uncertainty. Names that a shapefile has cut short are still paired.
std::vector<CandidateSpec> find_candidates(const Table& table);

/// Those that are used when none is named: the ones with an uncertainty or, if there are none, all.
std::vector<CandidateSpec> detect_candidates(const Table& table, Notices& warnings);

/// The label that counts as 1 in a pair such as yes and no, if `label` belongs to a well-known pair.
std::optional<bool> truth_of(std::string_view label);

/// A column's values, rarest first, if there are several and few enough to choose from. Looks at a sample of the rows.
std::vector<std::string> few_values(const Column& column);

/// Whether a column numbers the rows or holds their year, going by its name or by how its values count up.
bool is_bookkeeping(const Column& column);

/// Whether values are positive and skewed, and their logarithms are not.
bool calls_for_log(std::vector<double> values);
/// The column whose natural logarithms this one holds; null if there is none.
const Column* original_of(const Column& logs, const Table& table);

/// A first setting of everything, response and held-out rows included, for the user to confirm.
Settings guess_settings(const Table& table);

}  // namespace bsps
