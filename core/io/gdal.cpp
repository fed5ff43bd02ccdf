#include "core/io/gdal.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <gdal_frmts.h>
#include <hdf5.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <filesystem>
#include <mutex>
#include <utility>

#include "core/base/error.h"
#include "core/io/vetting.h"

namespace bsps::gdal {
namespace {

struct Driver {
    const char* name;
    void (*load)();
    unsigned opens;
};

/// None of these formats is a description of other datasets, as a VRT or a web service's is. Where one can name another
/// file, vetting.cpp looks first.
constexpr auto drivers = std::to_array<Driver>({{"GTiff", GDALRegister_GTiff, GDAL_OF_RASTER},
                                                {"COG", GDALRegister_COG, 0},
                                                {"MEM", GDALRegister_MEM, 0},
                                                {"Memory", RegisterOGRMEM, 0},
                                                {"HFA", GDALRegister_HFA, GDAL_OF_RASTER},
                                                {"AAIGrid", GDALRegister_AAIGrid, GDAL_OF_RASTER},
                                                {"GRASSASCIIGrid", GDALRegister_GRASSASCIIGrid, GDAL_OF_RASTER},
                                                {"PNG", GDALRegister_PNG, GDAL_OF_RASTER},
                                                {"JPEG", GDALRegister_JPEG, GDAL_OF_RASTER},
                                                {"netCDF", GDALRegister_netCDF, GDAL_OF_RASTER},
                                                {"RST", GDALRegister_IDRISI, GDAL_OF_RASTER},
                                                {"GSAG", GDALRegister_GSAG, GDAL_OF_RASTER},
                                                {"GSBG", GDALRegister_GSBG, GDAL_OF_RASTER},
                                                {"GS7BG", GDALRegister_GS7BG, GDAL_OF_RASTER},
                                                {"RRASTER", GDALRegister_RRASTER, GDAL_OF_RASTER},
                                                {"SAGA", GDALRegister_SAGA, GDAL_OF_RASTER},
                                                {"GPKG", RegisterOGRGeoPackage, GDAL_OF_RASTER | GDAL_OF_VECTOR},
                                                {"ESRI Shapefile", RegisterOGRShape, GDAL_OF_VECTOR},
                                                {"MapInfo File", RegisterOGRTAB, GDAL_OF_VECTOR},
                                                {"GPX", RegisterOGRGPX, GDAL_OF_VECTOR},
                                                {"LIBKML", RegisterOGRLIBKML, GDAL_OF_VECTOR},
                                                {"GeoJSON", RegisterOGRGeoJSON, GDAL_OF_VECTOR},
                                                {"GeoJSONSeq", RegisterOGRGeoJSONSeq, GDAL_OF_VECTOR},
                                                {"ESRIJSON", RegisterOGRESRIJSON, GDAL_OF_VECTOR},
                                                {"OpenFileGDB", RegisterOGROpenFileGDB, GDAL_OF_VECTOR},
                                                {"FlatGeobuf", RegisterOGRFlatGeobuf, GDAL_OF_VECTOR},
                                                {"ENVI", GDALRegister_ENVI, GDAL_OF_RASTER},
                                                {"EHdr", GDALRegister_EHdr, GDAL_OF_RASTER}});

constexpr auto settings = std::to_array<std::pair<const char*, const char*>>(
    {{"CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"},
     {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
     {"LIBKML_EXTERNAL_STYLE", "NO"},
     {"LIBKML_READ_GROUND_OVERLAY", "NO"},
     // Outputs are written aside and renamed, so SQLite's own journal would only slow them.
     {"OGR_SQLITE_SYNCHRONOUS", "OFF"}});

thread_local bool network_was_asked = false;

CPLHTTPResult* refuse_request(const char*, CSLConstList options, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*,
                              void*) {
    auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
    if (CSLFetchNameValue(options, "CLOSE_PERSISTENT") != nullptr) return result;
    network_was_asked = true;
    CPLError(CE_Failure, CPLE_AppDefined, "it points to the network, which this program never uses");
    result->nStatus = 1;
    return result;
}

/// Adds those that are not there yet. The program that hosts the library may have loaded or dropped any.
void load_drivers() {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    for (const Driver& driver : drivers) {
        if (GDALGetDriverByName(driver.name) == nullptr) driver.load();
    }
}

/// The NetCDF library probes for attributes that are seldom there, and stops HDF5 from printing each miss only on the
/// thread that first used it.
void silence_hdf5() {
    thread_local bool is_silent = false;
    if (!std::exchange(is_silent, true)) H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

}  // namespace

Errors::Errors() : settings_before_(CPLGetThreadLocalConfigOptions()) {
    for (const auto& [key, value] : settings) CPLSetThreadLocalConfigOption(key, value);
    CPLHTTPPushFetchCallback(refuse_request, nullptr);
    CPLPushErrorHandlerEx(
        [](CPLErr level, CPLErrorNum, const char* message) {
            Errors& errors = *static_cast<Errors*>(CPLGetErrorHandlerUserData());
            if (level < CE_Failure || !errors.first_.empty()) return;
            errors.first_errno_ = errno;
            errors.first_ = message;
        },
        this);
    load_drivers();
    silence_hdf5();
    errno = 0;
}

Errors::~Errors() {
    CPLPopErrorHandler();
    CPLHTTPPopFetchCallback();
    CPLSetThreadLocalConfigOptions(settings_before_);
    CSLDestroy(settings_before_);
}

void Errors::check(const std::string& action, bool succeeded) const {
    if (first_.empty() && succeeded) return;
    for (const int code : {first_errno_, errno}) {
        if (code == ENOSPC || code == EFBIG)
            refuse("{}: {}.", translated(action), std::generic_category().message(code));
    }
    // SQLite's messages quote whole statements before the cause.
    const std::size_t cause = first_.rfind(": ");
    const std::string why = first_.substr(first_.size() > 200 && cause != std::string::npos ? cause + 2 : 0);
    refuse("{}: {}", translated(action),
           translated(why.empty() ? "it is damaged or in an unknown format." : why.c_str()));
}

Dataset open(const std::string& path, const std::string& shown, unsigned kind, std::vector<const char*> options) {
    const Errors errors;
    vet_file(path, shown);
    const CPLStringList siblings = kind == GDAL_OF_RASTER ? vetted_siblings(path, shown) : CPLStringList();
    CPLStringList allowed;
    for (const Driver& driver : drivers) {
        if ((driver.opens & kind) != 0) allowed.AddString(driver.name);
    }
    options.push_back(nullptr);
    network_was_asked = false;
    Dataset dataset(GDALOpenEx(path.c_str(), kind | GDAL_OF_READONLY, allowed.List(), options.data(), siblings.List()));
    if (network_was_asked) refuse_link(shown);
    if (!dataset) errors.check(say("Cannot read {}", shown), false);
    vet_dataset(dataset.get(), path, shown);
    return dataset;
}

File open_file(const std::string& path) {
    return {VSIFOpenL(path.c_str(), "rb"), VSIFCloseL};
}

std::string opening(const std::string& path, std::size_t bytes) {
    const Errors ignored;
    const File file = open_file(path);
    std::string text(file ? bytes : 0, '\0');
    if (file) text.resize(VSIFReadL(text.data(), 1, bytes, file.get()));
    return text;
}

std::string sidecar(const std::string& path, const std::string& ending) {
    const Errors ignored;
    const std::string stem = std::filesystem::path(path).replace_extension().string();
    VSIStatBufL status;
    for (const std::string& other : {stem + ending, stem + CPLString(ending).toupper()}) {
        if (VSIStatExL(other.c_str(), &status, VSI_STAT_EXISTS_FLAG) == 0) return other;
    }
    return {};
}

Dataset create_vector(const char* driver, const std::string& path, std::vector<const char*> options) {
    options.push_back(nullptr);
    return Dataset(GDALCreate(GDALGetDriverByName(driver), path.c_str(), 0, 0, 0, GDT_Unknown, options.data()));
}

Dataset update_geopackage(const std::string& path) {
    const std::array<const char*, 2> only{"GPKG", nullptr};
    return Dataset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_UPDATE, only.data(), nullptr, nullptr));
}

void add_field(OGRLayerH layer, const std::string& name, OGRFieldType type) {
    OGRFieldDefnH field = OGR_Fld_Create(name.c_str(), type);
    OGR_L_CreateField(layer, field, FALSE);
    OGR_Fld_Destroy(field);
}

Reference reference_of(const Crs& crs) {
    if (crs.is_plane()) return nullptr;
    Reference reference(OSRNewSpatialReference(crs.wkt.c_str()));
    if (reference) OSRSetAxisMappingStrategy(reference.get(), OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

std::string wkt_of(OGRSpatialReferenceH reference) {
    // GeoPackage gives a layer without a system one of two placeholders.
    if (reference == nullptr || OSRGetName(reference) == nullptr ||
        std::string_view(OSRGetName(reference)).starts_with("Undefined "))
        return {};
    char* text = nullptr;
    const std::array<const char*, 2> options{"FORMAT=WKT2_2019", nullptr};
    OSRExportToWktEx(reference, &text, options.data());
    std::string wkt = text != nullptr ? text : "";
    CPLFree(text);
    return wkt;
}

}  // namespace bsps::gdal
