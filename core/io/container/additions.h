#pragma once

#include <string>

#include "core/io/files.h"

namespace bsps {

/// Whether another program has added tables, views, columns or metadata to a project's GeoPackage.
bool has_additions(const std::string& project);

/// Starts a staged file as a copy of a project without the parts that this program writes. A run's layer that has
/// gained columns stays, under another name.
void copy_additions(const std::string& project, const StagedFile& file);

}  // namespace bsps
