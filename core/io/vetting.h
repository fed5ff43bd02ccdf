#pragma once

#include <cpl_string.h>
#include <gdal.h>

#include <string>

/// Some formats let a file name another, which GDAL or the library under it would then open. Each function throws
/// InputError if a file does. `shown` names it in the message.
namespace bsps::gdal {

[[noreturn]] void refuse_link(const std::string& shown);

/// Before a file is opened.
void vet_file(const std::string& path, const std::string& shown);
/// The files beside a raster that GDAL may know of. It would open masks and overviews with any driver at all.
CPLStringList vetted_siblings(const std::string& path, const std::string& shown);
/// Before any of its data are read.
void vet_dataset(GDALDatasetH dataset, const std::string& path, const std::string& shown);

}  // namespace bsps::gdal
