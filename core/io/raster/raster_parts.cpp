#include "core/io/raster/raster_parts.h"

#include <cpl_string.h>

#include <algorithm>
#include <filesystem>

#include "core/base/error.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/gdal.h"
#include "core/io/packed.h"
#include "core/io/raster/ascii_grid.h"
#include "core/io/raster/netcdf_grid.h"

namespace bsps {
namespace {

namespace fs = std::filesystem;
constexpr std::size_t most_parts = 500;

bool is_picture(const std::string& path) {
    return among(extension_of(path), ".png .jpg .jpeg");
}

/// A header stands for its data, so that either can be picked.
std::string data_file(const std::string& source) {
    const std::string extension = extension_of(source);
    const char* endings = "";
    if (extension == ".sgrd") endings = ".sdat";
    if (extension == ".rdc") endings = ".rst";
    if (extension == ".gri") endings = ".grd";
    if (extension == ".hdr") endings = ".dat .bil .bsq .bip .flt .img .bin .raw .envi ";
    for (const std::string& ending : split(endings, ' ')) {
        if (const std::string other = *endings != '\0' ? gdal::sidecar(source, ending) : ""; !other.empty())
            return other;
    }
    return source;
}

bool is_raster_source(const std::string& source) {
    if (has_raster_extension(source)) return true;
    const std::string extension = inner_extension(source);
    if (extension == ".txt") return starts_ascii_grid(gdal::opening(source, 64));
    if (extension.empty() || among(extension, ".dat .bin .raw"))
        return !gdal::sidecar(source, ".hdr").empty() || !gdal::sidecar(source + ".", ".hdr").empty();
    if (extension != ".gpkg") return false;
    const gdal::Errors ignored;
    const std::array<const char*, 2> only{"GPKG", nullptr};
    const gdal::Dataset both(
        GDALOpenEx(source.c_str(), GDAL_OF_RASTER | GDAL_OF_VECTOR, only.data(), nullptr, nullptr));
    if (!both || (GDALGetRasterCount(both.get()) == 0 && GDALGetMetadata(both.get(), "SUBDATASETS") == nullptr))
        return false;
    for (int i = 0; i < GDALDatasetGetLayerCount(both.get()); ++i) {
        if (OGR_L_GetGeomType(GDALDatasetGetLayer(both.get(), i)) != wkbNone) return false;
    }
    return true;
}

/// Pictures are previews there, and a header is not a second raster.
bool counts_among_files(const std::string& source) {
    return !is_picture(source) && !among(extension_of(source), ".sgrd .rdc .gri .hdr") && is_raster_source(source);
}

std::vector<std::string> rasters_in_zip(const std::string& path) {
    std::vector<std::string> members = zip_members(path, path);
    std::erase_if(members, [&](const std::string& name) { return !counts_among_files(source_in_zip(path, name)); });
    return members;
}

/// Some formats of raw numbers read as zeros past the end of their file.
void check_whole(GDALDatasetH dataset, const std::string& source, const std::string& shown, std::size_t& needed) {
    const std::string driver = GDALGetDriverShortName(GDALGetDatasetDriver(dataset));
    const std::string start = gdal::opening(source, 3);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    if (!(among(driver, "ENVI EHdr RRASTER") || start == "CDF") || start == "\x1f\x8b\x08" ||
        GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE") != nullptr)
        return;
    VSIStatBufL status{};
    const std::string data = driver == "RRASTER" ? gdal::sidecar(source, ".gri") : source;
    needed += static_cast<std::size_t>(GDALGetRasterXSize(dataset)) * GDALGetRasterYSize(dataset) *
              GDALGetRasterCount(dataset) * GDALGetDataTypeSizeBytes(GDALGetRasterDataType(band));
    if (VSIStatL(data.c_str(), &status) == 0 && std::cmp_less(status.st_size, needed))
        refuse("{} is damaged or was cut short. Download or copy it again.", shown);
}

class Opener {
public:
    Opener(std::string shown, std::string layer) : shown_(std::move(shown)), layer_(std::move(layer)) {}

    void add_file(std::string source, const std::string& name) {
        const std::string extension = inner_extension(source);
        if (has_packed_ending(source) || (source.starts_with("/vsi") && among(extension, ".nc .nc4 .cdf")))
            source = folder().unpack(source, shown_);
        if (starts_ascii_grid(gdal::opening(source, 64)) && has_worded_cells(source, shown_))
            source = copy_with_numbers(source, shown_, folder());
        gdal::Dataset whole = gdal::open(source, shown_, GDAL_OF_RASTER);
        const CPLStringList inner(CSLDuplicate(GDALGetMetadata(whole.get(), "SUBDATASETS")));
        needed_ = 0;
        if (GDALGetRasterCount(whole.get()) > 0) {
            const char* variable = GDALGetMetadataItem(GDALGetRasterBand(whole.get(), 1), "NETCDF_VARNAME", nullptr);
            add(std::move(whole), name.empty() && variable != nullptr ? variable : name, source);
            return;
        }
        for (std::size_t k = 1; const char* path = inner.FetchNameValue(fmt::format("SUBDATASET_{}_NAME", k).c_str());
             ++k) {
            const std::string text = path;
            add(gdal::open(text, shown_, GDAL_OF_RASTER), text.substr(text.rfind(':') + 1), source);
        }
    }

    std::vector<RasterPart> finish() {
        if (parts_.empty() && unplaced_)
            refuse("{} does not say where it lies on the map. Georeference it first.", shown_);
        if (parts_.empty() && !layer_.empty() && !names_.empty() && names_ != std::vector<std::string>{""})
            refuse("{} has no layer \"{}\". It has {}.", shown_, layer_, listing(names_));
        if (parts_.empty() && !names_.empty()) refuse("{} has no layers to choose from.", shown_);
        if (parts_.empty()) refuse("{} holds no raster.", shown_);
        return std::move(parts_);
    }

private:
    const TemporaryFolder& folder() { return *(folder_ = std::make_shared<TemporaryFolder>()); }

    void add(gdal::Dataset dataset, const std::string& name, const std::string& source) {
        std::array<double, 6> affine{};
        if (GDALGetRasterCount(dataset.get()) == 0) return;
        check_whole(dataset.get(), source, shown_, needed_);
        const bool is_wanted = layer_.empty() || name == layer_;
        if (is_wanted) dataset = placed_by_its_axes(std::move(dataset), source, name, shown_);
        if (is_wanted && GDALGetGeoTransform(dataset.get(), affine.data()) != CE_None) {
            unplaced_ = true;
            return;
        }
        names_.push_back(name);
        if (!is_wanted) return;
        if (parts_.size() == most_parts)
            refuse("{} holds more than {} rasters. Name one (:layer=).", shown_, most_parts);
        // The temporary files last as long as the dataset.
        parts_.push_back({name, {dataset.release(), [kept = folder_](void* handle) {
                                     const gdal::Errors ignored;
                                     GDALClose(handle);
                                 }}});
    }

    std::string shown_;
    std::string layer_;
    std::shared_ptr<TemporaryFolder> folder_;
    std::vector<RasterPart> parts_;
    std::vector<std::string> names_;
    std::size_t needed_ = 0;
    bool unplaced_ = false;
};

}  // namespace

bool has_raster_extension(const std::string& path) {
    return among(inner_extension(path),
                 ".tif .tiff .gtif .gtiff .geotiff .sg-grd-z .asc .img .bil .bsq .bip .flt .grd .gri .vrt .png .jpg "
                 ".jpeg .nc .nc4 .cdf .sdat "
                 ".sgrd .rst .rdc .envi .hdr");
}

bool is_raster_file(const std::string& path) {
    if (has_raster_extension(path)) return true;
    try {
        const std::string file = local_file(path);
        if (extension_of(file) != ".zip")
            return is_raster_source(extension_of(file) == ".gz" ? source_in_gzip(file) : file);
        const auto is_table = [](const std::string& name) {
            return among(extension_of(name), ".shp .geojson .csv .tsv");
        };
        return std::ranges::none_of(zip_members(file, file), is_table) && !rasters_in_zip(file).empty();
    } catch (const InputError&) {
        return false;
    }
}

std::vector<std::string> rasters_in(const std::string& folder) {
    std::vector<std::string> paths;
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(folder, error)) {
        if (entry.is_regular_file(error) && !entry.path().filename().string().starts_with('.') &&
            counts_among_files(os::absolute(entry.path()).string()))
            paths.push_back(entry.path().string());
    }
    if (paths.empty()) refuse("The folder {} holds no rasters.", folder);
    std::ranges::sort(paths);
    return paths;
}

std::string first_file_in(const std::string& path) {
    std::error_code ignored;
    return fs::is_directory(path, ignored) ? rasters_in(path).front() : path;
}

std::vector<RasterPart> open_raster_parts(const std::string& path, const std::string& layer) {
    const gdal::Errors ignored;
    const std::string file = local_file(path);
    Opener opener(path, layer);
    if (among(extension_of(file), ".zip .sg-grd-z")) {
        for (const std::string& member : rasters_in_zip(file))
            opener.add_file(source_in_zip(file, member),
                            among(extension_of(member), ".nc .nc4") ? "" : fs::path(member).stem().string());
    } else {
        opener.add_file(extension_of(file) == ".gz" ? source_in_gzip(file) : data_file(file), "");
    }
    return opener.finish();
}

}  // namespace bsps
