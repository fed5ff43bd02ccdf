#pragma once

#include "core/project/built_model.h"

namespace bsps {

/// The third stage of preparing a table: attaches files and reads every candidate that is not built in. Built-in ones
/// get their names and places in `data`, with missing values. Fills in columns and scales in `settings`.
void add_candidates(const Table& table, Settings& settings, Dataset& data, const Job& job = {});

/// All stages, with every check that needs no fit. With no candidates named, detects them.
/// `settings` comes back with all that was detected filled in.
Dataset prepare(const Table& table, Settings& settings, const Job& job = {});

/// Fits the built-in candidates to the training rows, and fills in their values.
std::vector<std::shared_ptr<const BuiltModel>> build_models(const Table& table, const Settings& settings, Dataset& data,
                                                            const Job& job);

/// Appends those of `more` that are not there yet.
void add_once(Notices& notices, const Notices& more);

/// Adds one warning that counts the skipped rows by reason, and drops repeated warnings.
void summarise_warnings(Dataset& data);

}  // namespace bsps
