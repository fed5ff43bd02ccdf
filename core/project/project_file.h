#pragma once

#include <string>

#include "core/project/project.h"

namespace bsps {

/// Raise it whenever an older program would misread a new file, and keep reading every earlier version.
inline constexpr std::size_t project_format_version = 3;

/// Replaces the file atomically. Each complete run also becomes a point layer, for other programs to open. What those
/// have added is kept: to `origin`, the file that the project came from, or else to the file that is replaced.
/// Unless `overwrite`, a file that is there by the end is left alone, with an InputError.
void save_project(const Project& project, const std::string& path, const Job& job = {}, const std::string& origin = {},
                  bool overwrite = true);

/// Throws InputError, saying which, if the file is not a project, is damaged or comes from a newer version.
/// The paths of its sources follow it if its folder has moved.
Project load_project(const std::string& path, const Job& job = {});

/// Whether a file is a project rather than data.
bool is_project_file(const std::string& path);

/// Where a run that is to be saved as `path` keeps its draws so far. It is an ordinary project.
std::string recovery_path(const std::string& path);

}  // namespace bsps
