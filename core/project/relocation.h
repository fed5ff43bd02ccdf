#pragma once

#include <filesystem>
#include <string>

/// Finding a project's files once it has moved, also between Linux and Windows.
namespace bsps {

bool is_absolute_anywhere(const std::string& path);
/// Where a source is now, if the project was saved in `before` and lies in `now`. Format 1 does not record `before`.
std::string relocated(const std::string& saved, const std::string& before, const std::filesystem::path& now);

}  // namespace bsps
