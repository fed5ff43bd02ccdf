#pragma once

#include <optional>

#include "core/io/vector/point_writer.h"
#include "core/project/date_range.h"

namespace bsps {

/// Further columns or bands to write.
struct Extras {
    std::optional<double> threshold;  ///< For the chance of exceeding it.
    std::optional<double> cutoff;     ///< For `present`.
    std::string keep;                 ///< Columns of the input, with commas, or "all".
};

/// The exported columns, one record per row of `data`. It reads from its arguments, which must outlive it.
/// `input` is the table that the rows came from, if its IDs and kept columns are wanted.
OutputTable result_table(const Run& run, const Dataset& data, const Results& results, const Table* input,
                         const Extras& extras = {});

/// The same for the run's own rows.
OutputTable result_table(const Run& run, const Extras& extras = {});

/// `from`, `to` and `statistic`, for a table of totals or means over dates.
void add_range_columns(const DateRange& range, OutputTable& table);

/// The columns that are also bands of a weight raster: the intercept, weights, their sds and the shares.
std::vector<OutputColumn> surface_columns(const std::vector<std::string>& names, const Results& results);

/// Likewise: each candidate's own error and bias, the number from 1 of the most accurate, and its probability.
std::vector<OutputColumn> accuracy_columns(const Run& run, const Results& results);

/// The columns that are also bands of a prediction raster.
std::vector<OutputColumn> prediction_columns(const Run& run, const Results& results, const Extras& extras);

}  // namespace bsps
