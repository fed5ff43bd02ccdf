#include "core/io/raster_reader.h"

#include <filesystem>
#include <map>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/files.h"
#include "core/io/gdal.h"

namespace bsps {

bool is_raster_file(const std::string& path) {
    using namespace std::string_view_literals;
    static constexpr std::array extensions{".tif"sv, ".tiff"sv, ".asc"sv, ".img"sv, ".bil"sv, ".flt"sv,
                                           ".grd"sv, ".vrt"sv,  ".png"sv, ".jpg"sv, ".jpeg"sv};
    return std::ranges::find(extensions, extension_of(path)) != extensions.end();
}

std::vector<std::string> rasters_in(const std::string& folder) {
    std::vector<std::string> paths;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
        const std::string extension = extension_of(entry.path());
        // Maxent leaves pictures of its maps beside the grids.
        const bool picture = extension == ".png" || extension == ".jpg" || extension == ".jpeg";
        if (is_raster_file(entry.path()) && !picture && !entry.path().filename().string().starts_with('.'))
            paths.push_back(entry.path());
    }
    if (paths.empty()) refuse("The folder {} holds no GeoTIFF or ESRI ASCII rasters.", folder);
    std::ranges::sort(paths);
    return paths;
}

struct RasterSource::Handle {
    gdal::Dataset dataset;
};

RasterSource::RasterSource(const std::string& path)
    : handle_(std::make_unique<Handle>(gdal::open(local_file(path), path, GDAL_OF_RASTER))), path_(path) {
    const gdal::Errors ignored;
    GDALDatasetH dataset = handle_->dataset.get();
    std::array<double, 6> affine{};
    if (GDALGetRasterCount(dataset) == 0) refuse("{} has no bands.", path);
    if (GDALGetGeoTransform(dataset, affine.data()) != CE_None)
        refuse("{} does not say where it lies on the map. Georeference it first.", path);
    if (affine[2] != 0 || affine[4] != 0 || !(affine[1] > 0) || !(std::abs(affine[5]) > 0))
        refuse("{} is rotated or mirrored. Warp it to north-up first, for example with gdalwarp.", path);
    grid_ = {affine[0],
             affine[3],
             affine[1],
             std::abs(affine[5]),
             static_cast<std::size_t>(GDALGetRasterXSize(dataset)),
             static_cast<std::size_t>(GDALGetRasterYSize(dataset))};
    south_up_ = affine[5] > 0;
    if (south_up_) grid_.north += grid_.rows * grid_.cell_height;
    if (grid_.whole().size() > limits::raster_cells)
        refuse("{} has more than the limit of {}. Crop it first.", path, counted(limits::raster_cells, "cell"));
    if (static_cast<std::size_t>(GDALGetRasterCount(dataset)) > limits::columns)
        refuse("{} has more than the limit of {}.", path, counted(limits::columns, "band"));
    crs_ = Crs::parse(gdal::wkt_of(GDALGetSpatialRef(dataset)));
    for (int band = 1; band <= GDALGetRasterCount(dataset); ++band)
        band_names_.emplace_back(GDALGetDescription(GDALGetRasterBand(dataset, band)));
    // An alpha band is the others' mask, not data.
    if (band_names_.size() > 1 &&
        GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, band_names_.size())) == GCI_AlphaBand)
        band_names_.pop_back();
}

RasterSource::~RasterSource() = default;
RasterSource::RasterSource(RasterSource&&) noexcept = default;
RasterSource& RasterSource::operator=(RasterSource&&) noexcept = default;

std::vector<double> RasterSource::read_scaled(std::size_t band, const Tile& tile, std::size_t columns,
                                              std::size_t rows) const {
    const gdal::Errors errors;
    GDALDatasetH dataset = handle_->dataset.get();
    const auto fetch = [&](GDALRasterBandH source) {
        std::vector<double> cells(columns * rows);
        const std::size_t top = south_up_ ? grid_.rows - tile.row - tile.rows : tile.row;
        const CPLErr status = GDALRasterIO(source, GF_Read, tile.column, top, tile.columns, tile.rows, cells.data(),
                                           columns, rows, GDT_Float64, 0, 0);
        errors.check("Cannot read " + path_, status == CE_None);
        for (std::size_t row = 0; south_up_ && row < rows / 2; ++row) {
            std::swap_ranges(&cells[row * columns], &cells[row * columns] + columns,
                             &cells[(rows - 1 - row) * columns]);
        }
        return cells;
    };
    GDALRasterBandH source = GDALGetRasterBand(dataset, band + 1);
    std::vector<double> values = fetch(source);
    std::vector<double> mask;
    if (GDALGetMaskFlags(source) != GMF_ALL_VALID) mask = fetch(GDALGetMaskBand(source));
    // GDAL takes an alpha band as a mask only in pictures of whole numbers.
    if (mask.empty() && static_cast<std::size_t>(GDALGetRasterCount(dataset)) > band_names_.size())
        mask = fetch(GDALGetRasterBand(dataset, band_names_.size() + 1));
    const double scale = GDALGetRasterScale(source, nullptr);
    const double offset = GDALGetRasterOffset(source, nullptr);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const bool valid = (mask.empty() || mask[i] != 0) && std::abs(values[i]) < 1e30;
        values[i] = valid ? values[i] * scale + offset : missing;
    }
    return values;
}

std::vector<double> RasterSource::read(std::size_t band, const Tile& tile) const {
    return read_scaled(band, tile, tile.columns, tile.rows);
}

std::vector<std::vector<double>> RasterSource::sample(std::span<const double> x, std::span<const double> y,
                                                      const Job& job) const {
    struct Hit {
        std::size_t point, column, row;
    };
    std::map<std::pair<std::size_t, std::size_t>, std::vector<Hit>> by_tile;
    for (std::size_t i = 0; i < x.size(); ++i) {
        double east = x[i] - grid_.west;
        if (crs_.geographic) east -= 360 * std::floor(east / 360);
        const double column = std::floor(east / grid_.cell_width);
        const double row = std::floor((grid_.north - y[i]) / grid_.cell_height);
        if (!(column >= 0 && column < grid_.columns && row >= 0 && row < grid_.rows)) continue;
        const Hit hit{i, static_cast<std::size_t>(column), static_cast<std::size_t>(row)};
        by_tile[{hit.row / Grid::tile_side, hit.column / Grid::tile_side}].push_back(hit);
    }
    if (x.size() * band_names_.size() > limits::table_cells)
        refuse("Sampling {} would give more than the limit of {}.", path_, counted(limits::table_cells, "cell"));
    std::vector<std::vector<double>> result(band_names_.size(), std::vector<double>(x.size(), missing));
    for (const auto& [key, hits] : by_tile) {
        job.check();
        const auto [left, right] = std::ranges::minmax(hits, {}, &Hit::column);
        const auto [top, bottom] = std::ranges::minmax(hits, {}, &Hit::row);
        const Tile window{left.column, top.row, right.column - left.column + 1, bottom.row - top.row + 1};
        for (std::size_t band = 0; band < result.size(); ++band) {
            const std::vector<double> cells = read(band, window);
            for (const Hit& hit : hits)
                result[band][hit.point] = cells[(hit.row - window.row) * window.columns + hit.column - window.column];
        }
    }
    return result;
}

std::pair<Grid, std::vector<std::uint32_t>> RasterSource::picture(std::size_t side) const {
    const std::size_t step = (std::max(grid_.columns, grid_.rows) + side - 1) / side;
    Grid small = grid_;
    small.columns = std::max<std::size_t>(grid_.columns / step, 1);
    small.rows = std::max<std::size_t>(grid_.rows / step, 1);
    small.cell_width *= static_cast<double>(grid_.columns) / small.columns;
    small.cell_height *= static_cast<double>(grid_.rows) / small.rows;
    std::vector<std::uint32_t> pixels(small.whole().size(), 0xFF000000U);
    GDALRasterBandH first = GDALGetRasterBand(handle_->dataset.get(), 1);
    GDALColorTableH palette = GDALGetRasterColorTable(first);
    const bool colour = band_names_.size() >= 3;
    for (std::size_t band = 0; band < (colour ? 3 : 1); ++band) {
        const std::vector<double> values = read_scaled(band, grid_.whole(), small.columns, small.rows);
        const bool bytes = GDALGetRasterDataType(first) == GDT_Byte && colour;
        const double low = bytes ? 0 : quantile(values, 0.02);
        const double span = bytes ? 255 : std::max(quantile(values, 0.98) - low, 1e-30);
        for (std::size_t i = 0; i < values.size(); ++i) {
            if (std::isnan(values[i])) {
                pixels[i] = 0;
            } else if (const GDALColorEntry* entry =
                           palette != nullptr ? GDALGetColorEntry(palette, static_cast<int>(values[i])) : nullptr) {
                pixels[i] |= entry->c1 * 0x10000U + entry->c2 * 0x100U + entry->c3;
            } else {
                const auto level = static_cast<std::uint32_t>(255 * std::clamp((values[i] - low) / span, 0.0, 1.0));
                pixels[i] |= colour ? level << (16 - 8 * band) : level * 0x010101U;
            }
        }
    }
    return {small, pixels};
}

}  // namespace bsps
