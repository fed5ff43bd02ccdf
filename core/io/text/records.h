#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/io/table.h"

namespace bsps {

/// One line of a text file, or one row of a sheet.
struct Record {
    std::size_t line = 0;
    std::vector<std::string> cells;
    std::vector<CellType> types;  ///< Of a sheet's cells; else empty.

    std::size_t filled() const;
    /// Up to the last cell that is not empty.
    std::size_t used_width() const;
    /// How many of its cells are numbers.
    std::size_t number_count() const;
    bool is_comment() const;
};

/// Fills in the next record, or returns false at the end.
using RecordSource = std::function<bool(Record&)>;

/// How many records are examined to find the separator and the header.
inline constexpr std::size_t sampled_records = 200;

/// Finds the header below any title, names the columns, and collects the rows, skipping blank ones and comments.
/// Throws InputError for a row with more cells than the header, and at the limits on size.
/// `bytes`, the length of the text if it is known, lets the columns take their memory at once.
void collect_records(const RecordSource& next, Table& table, const Job& job, std::size_t bytes = 0);

/// Throws InputError if a table of this size would pass the limits.
void check_table_size(const Table& table, std::size_t rows, std::size_t columns);

/// Makes the columns' names distinct, and says so.
void rename_duplicates(Table& table);

}  // namespace bsps
