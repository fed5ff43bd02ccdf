#pragma once

#include <string>

namespace bsps {

/// Loads one of the projects in the folder BSPS_PROJECTS with an edited manifest. The first line of `edits` picks the
/// project. Each further line is a number that picks a node of the manifest, a space, and the JSON to put there; if
/// that is no JSON, the node is removed.
void read_edited_manifest(const std::string& edits);

}  // namespace bsps
