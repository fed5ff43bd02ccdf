#include "core/io/raster/raster_reader.h"

#include <cpl_string.h>
#include <map>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/placeholders.h"
#include "core/io/raster/cf_time.h"
#include "core/io/raster/netcdf_grid.h"
#include "core/io/raster/raster_band.h"

namespace bsps {
namespace {

/// Where a dataset lies.
struct Frame {
    std::array<double, 6> affine{};
    std::size_t columns;
    std::size_t rows;

    explicit Frame(GDALDatasetH dataset) : columns(GDALGetRasterXSize(dataset)), rows(GDALGetRasterYSize(dataset)) {
        GDALGetGeoTransform(dataset, affine.data());
    }
    bool operator==(const Frame&) const = default;
};

/// NetCDF files of longitudes and latitudes seldom name a system.
bool has_axes_in_degrees(GDALDatasetH dataset) {
    for (char* const* entry = GDALGetMetadata(dataset, nullptr); entry != nullptr && *entry != nullptr; ++entry) {
        if (simplified(*entry).ends_with("unitsdegreeseast")) return true;
    }
    return false;
}

/// The name of the dimension whose units count from a date. Empty if there is none.
std::string time_dimension(GDALDatasetH dataset) {
    const char* extra = GDALGetMetadataItem(dataset, "NETCDF_DIM_EXTRA", nullptr);
    const CPLStringList names(CSLTokenizeString2(extra != nullptr ? extra : "", "{},", 0));
    for (int k = 0; k < names.size(); ++k) {
        const char* units = GDALGetMetadataItem(dataset, fmt::format("{}#units", names[k]).c_str(), nullptr);
        if (units != nullptr && lower(units).find(" since ") != std::string::npos) return names[k];
    }
    return "";
}

}  // namespace

struct RasterSource::State {
    std::vector<RasterPart> parts;
    std::vector<RasterBand> bands;
    std::map<std::size_t, std::vector<double>> surveys;
    std::map<std::size_t, Placeholders> judges;
};

RasterSource::RasterSource(const std::string& path, const std::string& layer, const std::string& nodata)
    : state_(new State{open_raster_parts(path, layer)}), path_(path), guessing_(nodata != "none") {
    if (guessing_ && !nodata.empty()) further_nodata_ = read_number(nodata).with_point;
    const gdal::Errors ignored;
    const std::vector<RasterPart>& parts = state_->parts;
    GDALDatasetH dataset = parts.front().dataset.get();
    const Frame frame(dataset);
    const std::array<double, 6>& affine = frame.affine;
    if (std::ranges::any_of(parts, [&](const RasterPart& part) { return Frame(part.dataset.get()) != frame; })) {
        std::vector<std::string> names(parts.size());
        std::ranges::transform(parts, names.begin(), &RasterPart::name);
        refuse("{} holds rasters on different grids: {}. Name one (:layer=).", path, listing(names));
    }
    if (affine[2] != 0 || affine[4] != 0 || !(affine[1] > 0) || !(std::abs(affine[5]) > 0))
        refuse("{} is rotated or mirrored. Warp it to north-up first, for example with gdalwarp.", path);
    grid_ = {affine[0], affine[3], affine[1], std::abs(affine[5]), frame.columns, frame.rows};
    south_up_ = affine[5] > 0;
    if (south_up_) grid_.north += grid_.rows * grid_.cell_height;
    if (grid_.whole().size() > limits::raster_cells)
        refuse("{} has more than the limit of {}. Crop it first.", path,
               counted(limits::raster_cells, "{} cell", "{} cells"));
    crs_ = Crs::parse(wkt_of_raster(dataset));
    if (crs_.is_plane() && has_axes_in_degrees(dataset) && std::abs(grid_.north) < 100)
        crs_ = Crs::longitude_latitude();
    for (const RasterPart& part : parts) {
        if (band_names_.size() + GDALGetRasterCount(part.dataset.get()) > limits::dates)
            refuse("{} has more than the limit of {}.", path, counted(limits::dates, "{} band", "{} bands"));
        for (const RasterBand& band : RasterBand::all_of(part, parts.size() > 1)) {
            state_->bands.push_back(band);
            band_names_.push_back(band.name);
        }
    }
}

RasterSource::~RasterSource() = default;
RasterSource::RasterSource(RasterSource&&) noexcept = default;
RasterSource& RasterSource::operator=(RasterSource&&) noexcept = default;

bool RasterSource::has_time_axis() const {
    return std::ranges::any_of(state_->parts,
                               [](const RasterPart& part) { return !time_dimension(part.dataset.get()).empty(); });
}

std::vector<double> RasterSource::axis_dates() const {
    const gdal::Errors ignored;
    std::vector<std::string> variables;
    std::vector<double> days;
    for (const RasterPart& part : state_->parts) {
        GDALDatasetH dataset = part.dataset.get();
        const std::string dimension = time_dimension(dataset);
        if (dimension.empty()) continue;
        const auto attribute = [&](const char* name) -> std::string {
            const char* text = GDALGetMetadataItem(dataset, fmt::format("{}#{}", dimension, name).c_str(), nullptr);
            return text != nullptr ? text : "";
        };
        const CfTime axis(attribute("units"), attribute("calendar"), path_);
        variables.push_back(part.name);
        days.resize(state_->bands.size(), missing);
        for (std::size_t band = 0; band < days.size(); ++band) {
            GDALRasterBandH handle = state_->bands[band].handle;
            const char* value = GDALGetMetadataItem(handle, ("NETCDF_DIM_" + dimension).c_str(), nullptr);
            if (value != nullptr && GDALGetBandDataset(handle) == dataset) days[band] = axis.days(CPLAtof(value));
        }
    }
    if (variables.size() > 1 && days.size() > state_->parts.size())
        refuse("{} has several variables with dates: {}. Name one (:layer=).", path_, listing(variables));
    return variables.size() > 1 ? std::vector<double>() : days;
}

void RasterSource::release(std::size_t band) const {
    const gdal::Errors ignored;
    const RasterBand& own = state_->bands.at(band);
    GDALFlushRasterCache(own.handle);
    if (own.mask != nullptr) GDALFlushRasterCache(own.mask);
    state_->surveys.erase(band);
    state_->judges.erase(band);
}

std::vector<double> RasterSource::read_raw(std::size_t band, const Tile& tile, std::size_t columns,
                                           std::size_t rows) const {
    const gdal::Errors errors;
    const std::size_t top = south_up_ ? grid_.rows - tile.row - tile.rows : tile.row;
    std::vector<double> cells = state_->bands.at(band).read({tile.column, top, tile.columns, tile.rows}, columns, rows);
    errors.check(say("Cannot read {}", path_), !cells.empty());
    for (std::size_t row = 0; south_up_ && row < rows / 2; ++row)
        std::swap_ranges(&cells[row * columns], &cells[row * columns] + columns, &cells[(rows - 1 - row) * columns]);
    if (std::abs(further_nodata_) < 1e30)
        std::ranges::replace_if(
            cells, [&](double cell) { return static_cast<float>(cell) == static_cast<float>(further_nodata_); },
            missing);
    return cells;
}

std::vector<double> RasterSource::scaled(std::size_t band, std::vector<double> values) const {
    const RasterBand& own = state_->bands[band];
    for (double& value : values) value = value * own.scale + own.offset;
    return values;
}

std::vector<double> RasterSource::read(std::size_t band, const Tile& tile) const {
    return scaled(band, read_raw(band, tile, tile.columns, tile.rows));
}

const std::vector<double>& RasterSource::raw_survey(std::size_t band) const {
    constexpr std::size_t windows = 5;
    constexpr std::size_t side = 64;
    if (const auto known = state_->surveys.find(band); known != state_->surveys.end()) return known->second;
    const std::size_t width = std::min(side, (grid_.columns + windows - 1) / windows);
    const std::size_t height = std::min(side, (grid_.rows + windows - 1) / windows);
    std::vector<double> values;
    for (std::size_t k = 0; k < windows * windows; ++k) {
        const auto start = [](std::size_t step, std::size_t size, std::size_t total) {
            return std::min(std::max((2 * step + 1) * total / (2 * windows), size / 2) - size / 2, total - size);
        };
        const Tile window{start(k % windows, width, grid_.columns), start(k / windows, height, grid_.rows), width,
                          height};
        std::ranges::copy_if(read_raw(band, window, width, height), std::back_inserter(values),
                             [](double cell) { return !std::isnan(cell); });
    }
    state_->judges[band].learn(values);
    return state_->surveys[band] = select(values, spread_indices(values.size(), 2000));
}

std::vector<double> RasterSource::drop_placeholders(std::size_t band, std::span<double> values) const {
    if (!guessing_) return {};
    std::vector<double> named;
    for (const auto& [code, name] : state_->bands[band].classes) {
        if (!among(simplified(name), "nodata missing fill na")) named.push_back(code);
    }
    Placeholders judge;
    judge.learn(values);
    // The rest of the raster is looked at only if it could matter.
    if (!judge.leaves_doubt(values)) return {};
    raw_survey(band);
    judge = state_->judges[band];
    judge.learn(values);
    return judge.drop(values, true, named);
}

std::vector<double> RasterSource::survey(std::size_t band) const {
    std::vector<double> values = raw_survey(band);
    drop_placeholders(band, values);
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return scaled(band, std::move(values));
}

Table RasterSource::sample(std::span<const double> x, std::span<const double> y, const Job& job,
                           std::vector<std::size_t> bands) const {
    if (bands.empty()) bands = indices(band_names_.size());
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
    if (x.size() * bands.size() > limits::table_cells)
        refuse("Sampling {} would give more than the limit of {}.", path_,
               counted(limits::table_cells, "{} cell", "{} cells"));
    std::vector<std::vector<double>> result(bands.size(), std::vector<double>(x.size(), missing));
    for (const auto& [key, hits] : by_tile) {
        job.check();
        const auto [left, right] = std::ranges::minmax(hits, {}, &Hit::column);
        const auto [top, bottom] = std::ranges::minmax(hits, {}, &Hit::row);
        const Tile window{left.column, top.row, right.column - left.column + 1, bottom.row - top.row + 1};
        for (std::size_t band = 0; band < result.size(); ++band) {
            const std::vector<double> cells = read_raw(bands[band], window, window.columns, window.rows);
            for (const Hit& hit : hits)
                result[band][hit.point] = cells[(hit.row - window.row) * window.columns + hit.column - window.column];
        }
    }
    Table table{.path = path_, .layers = select(band_names_, bands), .sampled = true};
    for (std::size_t k = 0; k < bands.size(); ++k) {
        const std::map<double, std::string>& classes = state_->bands[bands[k]].classes;
        Column& column = table.columns.emplace_back(
            Column{.name = fmt::format("band{}", bands[k] + 1), .classes = !classes.empty()});
        column.placeholders = drop_placeholders(bands[k], result[k]);
        for (std::size_t i = 0; column.classes && i < x.size(); ++i) {
            const auto found = std::isnan(result[k][i]) ? classes.end() : classes.find(result[k][i]);
            column.add(found != classes.end() ? found->second : "");
        }
        column.ends.resize(x.size());
        column.number_count = std::ranges::count_if(result[k], [](double value) { return !std::isnan(value); });
        column.numbers = scaled(bands[k], std::move(result[k]));
    }
    return table;
}

std::pair<Grid, std::vector<std::uint32_t>> RasterSource::picture(std::size_t side) const {
    const std::size_t step = (std::max(grid_.columns, grid_.rows) + side - 1) / side;
    Grid small = grid_;
    small.columns = std::max<std::size_t>(grid_.columns / step, 1);
    small.rows = std::max<std::size_t>(grid_.rows / step, 1);
    small.cell_width *= static_cast<double>(grid_.columns) / small.columns;
    small.cell_height *= static_cast<double>(grid_.rows) / small.rows;
    std::vector<std::uint32_t> pixels(small.whole().size(), 0xFF000000U);
    const gdal::Errors ignored;
    GDALRasterBandH first = state_->bands.front().handle;
    GDALColorTableH palette = GDALGetRasterColorTable(first);
    const bool colour = band_names_.size() >= 3;
    for (std::size_t band = 0; band < (colour ? 3 : 1); ++band) {
        const std::vector<double> values = scaled(band, read_raw(band, grid_.whole(), small.columns, small.rows));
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
