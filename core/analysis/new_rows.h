#pragma once

#include <map>

#include "core/io/raster/raster_reader.h"
#include "core/project/run.h"

namespace bsps {

/// A run's candidate, to be read from another source. `given` is what the user says of that: the scale and any columns
/// that it leaves open carry over. A raster's bands are matched by their descriptions, and by position only without
/// them.
CandidateSpec carried_over(const CandidateSpec& trained, const Table& source, const CandidateSpec& given = {});
/// A run's covariate, to be read from the raster that is given. Of a stack, it takes the band that is described as the
/// one at the fit was.
Attachment carried_over(const Run& run, Attachment given, const RasterSource& raster);
/// Whether what is given is meant for this candidate: by its name, or by that of the stack that it came from.
bool is_meant_for(const std::string& given, const CandidateSpec& trained);
/// The covariates and groups that the run's built-in models, its weights and the field of its dates read.
std::vector<std::string> needed_covariates(const Run& run);

/// By column, the text of a value that holds for all new rows.
using FixedValues = std::map<std::string, std::string>;
/// The table with those columns set, and with `rows` rows if it has no others. Throws InputError if the run reads no
/// such column, or if a value is not of the kind that it had.
Table with_fixed_values(const Run& run, Table table, std::size_t rows, const FixedValues& fixed);

/// The table's rows on each of these dates in turn. One date takes the place of any that the rows have.
Table on_dates(const Run& run, const Table& table, const DateAxis& axis, std::span<const double> dates);

/// Gives new rows the values of all the run's candidates. `recipe` is the run's, with its sources attached to these
/// rows. A candidate that has lost its variance gets the median that it had in training, with a warning.
void add_run_candidates(const Run& run, const Table& table, Recipe recipe, Dataset& data, const Job& job);

/// A table of new points, read by the run's recipe and matching columns by name. `given` may name other coordinates,
/// a CRS, and other sources of candidates and covariates. Coordinates stay in the table's own CRS.
Dataset read_new_rows(const Run& run, const Table& points, const Recipe& given, const Job& job);

}  // namespace bsps
