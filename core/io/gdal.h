#pragma once

#include <cpl_error.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <memory>
#include <string>
#include <type_traits>
#include <vector>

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

/// Loads the few drivers in use and shuts every way to the network. Safe to call again, and from any thread.
void initialise();

/// Collects GDAL's errors on this thread while it lives. Many calls, GDALClose among them, report them no other way.
class Errors {
public:
    Errors();
    ~Errors();
    Errors(const Errors&) = delete;
    Errors& operator=(const Errors&) = delete;

    /// Throws InputError, as "`action`: the first error", if there was one or if `succeeded` is false.
    void check(const std::string& action, bool succeeded = true) const;

private:
    std::string first_;
};

/// Opens for reading. `shown` names the file in messages. Throws InputError, also if it asks for the network.
Dataset open(const std::string& path, const std::string& shown, unsigned kind, std::vector<const char*> options = {});
Dataset create_vector(const char* driver, const std::string& path, std::vector<const char*> options = {});
void add_field(OGRLayerH layer, const std::string& name, OGRFieldType type);

Reference reference_of(const Crs& crs);
/// Empty if there is none.
std::string wkt_of(OGRSpatialReferenceH reference);

}  // namespace bsps::gdal
