#pragma once

#include "core/io/text/records.h"

namespace bsps {

/// What tells a table's rows from all else in the file.
struct Header {
    std::size_t last_line = 0;       ///< Zero if there is no header.
    std::vector<std::string> cells;  ///< As written, for files that repeat them.
    bool hashed_rows = false;        ///< Rows start with #, which is then no mark of a comment.
};

/// Finds the header among a file's first records that are not blank, below any title, and gives `table` its columns.
/// Joins names that are spread over two rows, and passes over rows of units. Records all that in `table.options`.
Header read_header(const std::vector<Record>& head, Table& table);

}  // namespace bsps
