#pragma once

#include <string>

#include "core/io/packed.h"

/// GDAL reads a word in an ASCII grid of ESRI's or GRASS's, such as NA or *, as 0 or as part of the header.
namespace bsps {

bool starts_ascii_grid(std::string_view opening);
bool has_worded_cells(const std::string& source, const std::string& shown);
/// Copies the grid and its .prj file, with a number that counts as missing in place of each word. Returns the copy's
/// path.
std::string copy_with_numbers(const std::string& source, const std::string& shown, const TemporaryFolder& folder);

}  // namespace bsps
