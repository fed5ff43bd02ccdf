#pragma once

#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/io/table.h"

namespace bsps {

/// Whether a source (see packed.h) is in one of the formats of points and shapes.
bool is_feature_source(const std::string& source);
/// Those of a zip's members that are, with a File Geodatabase as its folder.
std::vector<std::string> feature_members(const std::string& zip, const std::vector<std::string>& members);

/// Reads one into `table`, whose path and options are set. A line or polygon gives a point on it.
void read_features(const std::string& source, Table& table, const Job& job);

}  // namespace bsps
