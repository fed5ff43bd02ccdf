#pragma once

#include "core/data/dataset.h"
#include "core/io/table.h"

namespace bsps {

/// Rows in the order of the map. Those at one place are ordered by their cells, so that the order of the file changes
/// nothing. The response has the last word, and whole numbers, which may only count the rows, the one before.
std::vector<std::size_t> along_map(const std::vector<std::size_t>& rows, const Dataset& data, const Table& table,
                                   const std::string& response);

}  // namespace bsps
