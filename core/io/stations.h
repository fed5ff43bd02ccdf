#pragma once

#include "core/base/job.h"
#include "core/io/table.h"

namespace bsps {

/// From a table with a column for each station, one with a row for each reading. It has the stations' own columns, the
/// columns of dates, and one of the readings, under `wide.options.values_name`. Throws InputError if no column is named
/// for a station.
Table by_reading(const Table& wide, const Table& stations, const Job& job);

}  // namespace bsps
