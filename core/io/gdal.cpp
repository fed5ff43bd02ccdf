#include "core/io/gdal.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <cpl_vsi_virtual.h>

#include <algorithm>
#include <mutex>

#include "core/base/error.h"

namespace bsps::gdal {
namespace {

using namespace std::string_view_literals;

/// None of these formats can name another dataset, as a VRT or a web service description does.
constexpr std::array drivers{"GTiff"sv,   "COG"sv,  "AAIGrid"sv, "HFA"sv,    "EHdr"sv, "RRASTER"sv,
                             "PNG"sv,     "JPEG"sv, "MEM"sv,     "Memory"sv, "GPKG"sv, "ESRI Shapefile"sv,
                             "GeoJSON"sv, "XLSX"sv, "ODS"sv};
constexpr std::array local_file_systems{"/vsimem/"sv, "/vsizip/"sv, "/vsigzip/"sv, "/vsisubfile/"sv};

thread_local bool network_was_asked = false;

void note_network() {
    network_was_asked = true;
    CPLError(CE_Failure, CPLE_AppDefined, "it points to the network, which this program never uses");
}

void shut_network() {
    CPLHTTPSetFetchCallback(
        [](const char*, CSLConstList options, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*) {
            auto* result = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
            if (CSLFetchNameValue(options, "CLOSE_PERSISTENT") != nullptr) return result;
            note_network();
            result->nStatus = 1;
            return result;
        },
        nullptr);
    // Sidecar files can name any path, so the remote file systems are replaced by one that opens nothing.
    // GDAL keeps pointers to the prefixes.
    static const CPLStringList prefixes = CPLStringList(VSIGetFileSystemsPrefixes()).AddString("/vsicurl?");
    // It does not free a handler that is replaced, and several prefixes share one, so they are kept for good.
    static auto& replaced = *new std::vector<VSIFilesystemHandler*>;
    for (int i = 0; i < prefixes.size(); ++i) {
        if (std::ranges::find(local_file_systems, prefixes[i]) != local_file_systems.end()) continue;
        VSIFilesystemPluginCallbacksStruct* refusing = VSIAllocFilesystemPluginCallbacksStruct();
        refusing->open = [](void*, const char*, const char*) -> void* {
            note_network();
            return nullptr;
        };
        refusing->stat = [](void*, const char*, VSIStatBufL*, int) { return -1; };
        replaced.push_back(VSIFileManager::GetHandler(prefixes[i]));
        VSIInstallPluginHandler(prefixes[i], refusing);
        VSIFreeFilesystemPluginCallbacksStruct(refusing);
    }
    OSRSetPROJEnableNetwork(FALSE);
}

/// GDAL does not follow a GeoJSON file's link to its CRS, but it then quietly assumes longitude and latitude.
bool links_to_crs(const std::string& path) {
    const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(path.c_str(), "rb"), VSIFCloseL);
    if (!file || VSIFSeekL(file.get(), 0, SEEK_END) != 0) return false;
    const std::size_t size = VSIFTellL(file.get());
    std::string text(std::min<std::size_t>(size, 65536), '\0');
    for (const std::size_t start : {std::size_t{0}, size - text.size()}) {
        if (VSIFSeekL(file.get(), start, SEEK_SET) != 0 ||
            VSIFReadL(text.data(), 1, text.size(), file.get()) != text.size())
            return false;
        const std::size_t member = text.find(R"("crs")");
        const std::string_view crs =
            member == std::string::npos ? "" : std::string_view(text).substr(member, text.find('}', member) - member);
        if (crs.find(R"("href")") != std::string_view::npos || crs.find(R"("url")") != std::string_view::npos)
            return true;
    }
    return false;
}

}  // namespace

void initialise() {
    static std::once_flag once;
    std::call_once(once, [] {
        CPLSetErrorHandler(CPLQuietErrorHandler);
        CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
        CPLSetConfigOption("GDAL_PYTHON_DRIVER_PATH", "disable");
        CPLSetConfigOption("OGR_XLSX_HEADERS", "DISABLE");
        CPLSetConfigOption("OGR_XLSX_FIELD_TYPES", "STRING");
        CPLSetConfigOption("OGR_ODS_HEADERS", "DISABLE");
        CPLSetConfigOption("OGR_ODS_FIELD_TYPES", "STRING");
        CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
        // Outputs are written aside and renamed, so SQLite's own journal would only slow them.
        CPLSetConfigOption("OGR_SQLITE_SYNCHRONOUS", "OFF");
        GDALSetCacheMax64(std::int64_t{192} << 20U);
        GDALAllRegister();
        for (int i = GDALGetDriverCount(); i-- > 0;) {
            GDALDriverH driver = GDALGetDriver(i);
            if (std::ranges::find(drivers, GDALGetDriverShortName(driver)) != drivers.end()) continue;
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
        shut_network();
    });
}

Errors::Errors() {
    initialise();
    CPLPushErrorHandlerEx(
        [](CPLErr level, CPLErrorNum, const char* message) {
            std::string& first = static_cast<Errors*>(CPLGetErrorHandlerUserData())->first_;
            if (level >= CE_Failure && first.empty()) first = message;
        },
        this);
}

Errors::~Errors() {
    CPLPopErrorHandler();
}

void Errors::check(const std::string& action, bool succeeded) const {
    if (first_.empty() && succeeded) return;
    // SQLite's messages quote whole statements before the cause.
    const std::size_t cause = first_.rfind(": ");
    refuse("{}: {}", action,
           first_.empty() ? "it is damaged or in an unknown format."
                          : first_.substr(first_.size() > 200 && cause != std::string::npos ? cause + 2 : 0));
}

Dataset open(const std::string& path, const std::string& shown, unsigned kind, std::vector<const char*> options) {
    const Errors errors;
    options.push_back(nullptr);
    network_was_asked = false;
    Dataset dataset(GDALOpenEx(path.c_str(), kind | GDAL_OF_READONLY, nullptr, options.data(), nullptr));
    const bool geojson = dataset && GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get())) == "GeoJSON"sv;
    if (network_was_asked || (geojson && links_to_crs(path)))
        refuse("{} points to a URL, and this program never uses the network. Save a self-contained copy.", shown);
    if (!dataset) errors.check("Cannot read " + shown, false);
    return dataset;
}

Dataset create_vector(const char* driver, const std::string& path, std::vector<const char*> options) {
    options.push_back(nullptr);
    return Dataset(GDALCreate(GDALGetDriverByName(driver), path.c_str(), 0, 0, 0, GDT_Unknown, options.data()));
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
