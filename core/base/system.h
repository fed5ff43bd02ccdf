#pragma once

#include <filesystem>

/// What the operating systems do differently.
namespace bsps::os {

/// Lets the disk start on what has been written to a file, so that flushing it later takes less time. Only a hint.
void start_flushing(const std::filesystem::path& file);

}  // namespace bsps::os
