#pragma once

#include <optional>

#include "core/io/point_writer.h"
#include "core/project/run.h"

namespace bsps {

/// The exported columns, one record per row of `data`. It reads from its arguments, which must outlive it.
/// With a threshold, it also has the chance of exceeding it.
OutputTable result_table(const Run& run, const Dataset& data, const Results& results, const Column* ids,
                         std::optional<double> threshold = {});

/// The same for the run's own rows.
OutputTable result_table(const Run& run, std::optional<double> threshold = {});

/// The columns that are also bands of a weight raster: the intercept, weights, their sds and the shares.
std::vector<OutputColumn> surface_columns(const std::vector<std::string>& names, const Results& results);

/// The columns that are also bands of a prediction raster.
std::vector<OutputColumn> prediction_columns(const Run& run, const Results& results, std::optional<double> threshold);

}  // namespace bsps
