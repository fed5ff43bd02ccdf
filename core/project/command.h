#pragma once

#include "core/project/project.h"
#include "core/project/run.h"
#include "core/settings/options.h"

namespace bsps {

/// The `bsps fit` command, quoted for a POSIX shell, that asks for this.
std::string command_line(const std::string& data_path, const Request& request);
/// The command that repeats one of a project's runs from its source files, with any `bsps continue` that it takes.
std::string repeat_command(const Project& project, const Run& run);

/// The paths of all files that some settings read, with the table's own.
std::vector<std::string> input_paths(const Table& table, const Settings& settings);

/// The words with spaces between them, each quoted for a shell if it has to be.
std::string shell_line(const std::vector<std::string>& words);

}  // namespace bsps
