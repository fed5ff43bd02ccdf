#pragma once

#include <string>

#include "core/base/job.h"
#include "core/io/table.h"

namespace bsps {

/// Reads CSV and its relatives from memory into `table`, whose path and options are set. Cells are left as text.
void read_delimited(std::string bytes, Table& table, const Job& job = {});

}  // namespace bsps
