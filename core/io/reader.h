#pragma once

#include <string>

#include "core/base/job.h"
#include "core/io/table.h"

namespace bsps {

/// Reads any supported table or point file, zipped or not. Of several layers it takes the first unless one is named.
/// Throws InputError, naming the file and the cause, if it has no rows or cannot be read.
Table read_table(const std::string& path, const ReadOptions& options = {}, const Job& job = {});

/// The same for delimited text that is already in memory.
Table read_text_table(std::string bytes, const std::string& name, const ReadOptions& options = {});

}  // namespace bsps
