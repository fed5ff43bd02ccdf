#pragma once

#include "core/io/table.h"

namespace bsps {

struct DateColumn {
    std::vector<double> values;  ///< Missing for a blank.
    bool of_calendar = false;    ///< They are days since 1970, and not plain numbers.
};

/// The columns that `time` names: one, or several with commas. Empty if the table lacks any.
std::vector<const Column*> time_columns(const Table& table, const std::string& time);

/// From one column of dates or numbers; from a date and a time of day; or from a year, a month, and perhaps a day, an
/// hour and a minute. Throws InputError if a column is lacking, or naming the first cell that cannot be read.
DateColumn read_date_column(const Table& table, const std::string& time, Notices& warnings);

/// What `time` would be for a table whose columns plainly hold dates. Empty if none does.
std::string find_time(const Table& table);

}  // namespace bsps
