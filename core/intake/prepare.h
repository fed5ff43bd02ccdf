#pragma once

#include "core/base/job.h"
#include "core/data/dataset.h"
#include "core/intake/built_model.h"
#include "core/intake/response.h"
#include "core/settings/settings.h"

namespace bsps {

/// Reads the files that the recipe attaches, and lines them up with the rows. `data` need only have places.
void attach_sources(const Table& table, Recipe& recipe, const Dataset& data, const Job& job);
/// Reads every candidate that is not built in, and settles its columns and scale in `recipe`. Built-in ones get their
/// names and places in `data`, with missing values. All rows come this way: of a fit, of new points and of rasters.
void read_candidates(const Table& table, Recipe& recipe, Dataset& data);
/// The third stage of preparing a table for a fit: both of those, with the checks of the candidates.
void add_candidates(const Table& table, Recipe& recipe, Dataset& data, const Job& job = {});

struct Prepared {
    Recipe recipe;
    Dataset data;
};

/// All stages, with every check that needs no fit. With no candidates named, detects them.
Prepared prepare(const Table& table, const Settings& settings, const Job& job = {}, const HoldOut& instead = {});

/// Fits the built-in candidates to the training rows, and fills in their values, those of `swaps` too.
std::vector<std::shared_ptr<const BuiltModel>> build_models(const Table& table, const Settings& settings,
                                                            Prepared& prepared, const Job& job, Swaps* swaps = nullptr);

/// Adds one warning that counts the skipped rows by reason, and drops repeated warnings.
void summarise_warnings(Dataset& data);

}  // namespace bsps
