#pragma once

#include <cpl_error.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "core/base/plain_locale.h"
#include "core/geo/crs.h"

/// What the readers and writers share in using GDAL. Only core/io includes this.
namespace bsps::gdal {

template <auto release>
struct Release {
    void operator()(void* handle) const { release(handle); }
};
using Dataset = std::unique_ptr<void, Release<GDALClose>>;
using Feature = std::unique_ptr<void, Release<OGR_F_Destroy>>;
using Geometry = std::unique_ptr<void, Release<OGR_G_DestroyGeometry>>;
using Reference = std::unique_ptr<void, Release<OSRRelease>>;

using File = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;

/// Every use of GDAL lies within the life of one of these. It collects GDAL's errors, which many calls, GDALClose among
/// them, report no other way. It also puts this program's settings in force and shuts off requests to the network, for
/// this thread alone, so that a program which uses GDAL itself finds its own settings as it left them.
class Errors {
public:
    Errors();
    ~Errors();
    Errors(const Errors&) = delete;
    Errors& operator=(const Errors&) = delete;

    /// Throws InputError, as "`action`: the first error", if there was one or if `succeeded` is false. If the disk had
    /// no room, that is given as the cause, since GDAL's drivers seldom name it.
    void check(const std::string& action, bool succeeded = true) const;

private:
    PlainLocale locale_;
    std::string first_;
    int first_errno_ = 0;
    char** settings_before_;
};

/// Opens for reading, with none but the drivers of the supported formats. `shown` names the file in messages.
/// Throws InputError, also if the file or one beside it points to the network or to other files.
Dataset open(const std::string& path, const std::string& shown, unsigned kind, std::vector<const char*> options = {});
/// Null if it cannot be read. The path may lead into an archive, here and in the next two.
File open_file(const std::string& path);
/// Up to this many bytes from the start of a file; empty if there is none.
std::string opening(const std::string& path, std::size_t bytes);
/// The file with another ending in place of its extension, in either case. Empty if there is none.
std::string sidecar(const std::string& path, const std::string& ending);

Dataset create_vector(const char* driver, const std::string& path, std::vector<const char*> options = {});
Dataset update_geopackage(const std::string& path);
void add_field(OGRLayerH layer, const std::string& name, OGRFieldType type);

Reference reference_of(const Crs& crs);
/// Empty if there is none.
std::string wkt_of(OGRSpatialReferenceH reference);

}  // namespace bsps::gdal
