#pragma once

#include <string>
#include <utility>
#include <vector>

namespace bsps {

/// The bytes of a zip with these members, each a name and its contents.
std::string zipped(const std::vector<std::pair<std::string, std::string>>& members);

}  // namespace bsps
