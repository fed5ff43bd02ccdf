#pragma once

#include <memory>
#include <string>

#include "core/project/project.h"
#include "core/settings/options.h"

namespace bsps {

/// A new project over a data file, with every setting guessed.
Project start_project(const std::string& path, const Job& job = {}, const ReadOptions& reading = {});

/// A table that leaves no doubt about its layer. Throws InputError if the file has several and none is named.
std::shared_ptr<const Table> open_table(const std::string& path, const ReadOptions& reading, const Job& job = {});
/// A new project over a data file, with these options and nothing guessed.
Project open_data(const std::string& path, std::span<const Given> given, const Job& job = {});

/// The project's table under other options. Those that only change what cells mean need no source file.
std::shared_ptr<const Table> reread_table(const Project& project, const ReadOptions& options, const Job& job = {});

/// Puts such a table in the project. The settings are guessed again if its columns or rows have changed, and attached
/// files are read again if what joins them has.
void adopt_table(Project& project, std::shared_ptr<const Table> table, const ReadOptions& options);

}  // namespace bsps
