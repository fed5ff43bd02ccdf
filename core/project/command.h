#pragma once

#include "core/project/run.h"

namespace bsps {

/// The `bsps fit` command, quoted for a POSIX shell, that repeats a run from its source files.
/// `reading` are the read options as the user gave them.
std::string repeat_command(const Run& run, const ReadOptions& reading);

/// The paths of all files that some settings read, with the table's own.
std::vector<std::string> input_paths(const Table& table, const Settings& settings);

}  // namespace bsps
