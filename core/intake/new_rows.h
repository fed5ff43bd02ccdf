#pragma once

#include "core/project/run.h"

namespace bsps {

/// A run's candidate, to be read from another source whose columns are not known yet. Its scale carries over.
CandidateSpec carried_over(const CandidateSpec& trained, const Table& source);

/// Gives new rows the values of all the run's candidates. `recipe` is the run's, with its sources attached to these
/// rows. A candidate that has lost its variance gets the median that it had in training, with a warning.
void add_run_candidates(const Run& run, const Table& table, Recipe recipe, Dataset& data, const Job& job);

/// A table of new points, read by the run's recipe and matching columns by name. `given` may name other coordinates,
/// a CRS, and other sources of candidates and covariates. Coordinates stay in the table's own CRS.
Dataset read_new_rows(const Run& run, const Table& table, const Recipe& given, const Job& job);

}  // namespace bsps
