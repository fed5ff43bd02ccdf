#pragma once

#include "app/cli/arguments.h"
#include "app/cli/terminal.h"
#include "core/project/project.h"
#include "core/project/result_table.h"

/// What the commands that write files have in common.
namespace bsps::cli {

/// The files that a run was made from.
std::vector<std::string> source_paths(const Run& run);
/// Those, and the files that the arguments name as inputs. No output may replace one.
std::vector<std::string> protected_paths(const Arguments& arguments, const Run& run);
void check_point_output(const std::string& path, bool overwrite, const std::vector<std::string>& inputs);
void check_raster_output(const std::string& path, bool overwrite, const std::vector<std::string>& inputs);

/// The run's warnings that put whatever is made from it in doubt.
Notices doubts_of(const Run& run);
/// Loads the project that a command makes something from, and repeats the doubts of its latest run before the work.
Project load_with_doubts(const std::string& path, Terminal& terminal);
/// The columns or bands that the arguments ask for beyond the usual ones.
Extras extras_of(const Arguments& arguments, const Run& run);

}  // namespace bsps::cli
