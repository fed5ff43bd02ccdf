#pragma once

namespace bsps {

/// For a program that has GDAL to itself, as a second line of defence: replaces GDAL's remote file systems in the whole
/// process, and bounds its cache. The library never calls this. Call it before any thread starts.
void seal_process();

}  // namespace bsps
