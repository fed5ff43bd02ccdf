#include "core/io/raster/cube_writer.h"

#include <cpl_string.h>
#include <gdal_priv.h>

#include "core/base/error.h"
#include "core/base/version.h"
#include "core/io/gdal.h"
#include "core/io/raster/geotiff.h"

namespace bsps {
namespace {

using Array = std::shared_ptr<GDALMDArray>;
using Dimension = std::shared_ptr<GDALDimension>;
using SliceSink = std::function<bool(std::size_t slice, const Tile&, std::vector<float>&)>;

/// The NetCDF library keeps what it has written until the file is closed, so that is done after so many cells.
constexpr std::size_t most_cached_cells = 250'000;

/// `sink` says whether it has written the cells.
void pour(const StagedFile& file, const Grid& grid, std::size_t slices, const SliceSource& source,
          const SliceSink& sink, const gdal::Errors& errors, const Job& job) {
    const std::vector<Tile> tiles = grid.tiles();
    const double steps = slices * tiles.size();
    // A total reports its own way through the dates.
    const std::vector<Job> of_tiles = slices == 1 ? job.parts(tiles.size()) : std::vector(tiles.size(), job.quiet());
    for (std::size_t slice = 0; slice < slices; ++slice) {
        for (std::size_t k = 0; k < tiles.size(); ++k) {
            if (slices > 1) job.report("Computing the raster", (slice * tiles.size() + k) / steps);
            std::vector<float> cells = source(slice, tiles[k], of_tiles[k]);
            of_tiles[k].report("Computing the raster", 1);
            for (float& cell : cells) cell = std::isfinite(cell) ? cell : raster_nodata;
            errors.check(file.failure(), sink(slice, tiles[k], cells));
        }
    }
}

void set_attribute(GDALIHasAttribute& owner, const char* name, const std::string& text) {
    if (text.empty()) return;
    if (const auto attribute = owner.CreateAttribute(name, {}, GDALExtendedDataType::CreateString()))
        attribute->Write(text.c_str());
}

class NetcdfWriter {
public:
    NetcdfWriter(const StagedFile& file, const gdal::Errors& errors) : file_(file), errors_(errors) {
        CPLStringList options;
        options.SetNameValue("FORMAT", "NC4").SetNameValue("CONVENTIONS", "CF-1.8");
        dataset_.reset(
            GDALCreateMultiDimensional(GDALGetDriverByName("netCDF"), file.path().c_str(), nullptr, options.List()));
        errors.check(file.failure(), dataset_ != nullptr);
        root_ = GDALDataset::FromHandle(dataset_.get())->GetRootGroup();
        set_attribute(*root_, "source", "BSPS Studio " + product_version());
    }

    void add_time(const CubeDates& dates) {
        const DateAxis& axis = dates.axis;
        const auto stored = [&](double date) { return axis.has_calendar() ? axis.days(date) : date; };
        std::vector<double> values(dates.slices());
        std::transform(dates.dates.begin(), dates.dates.begin() + values.size(), values.begin(), stored);
        // Whole minutes are exact, as shares of a day are not.
        const double per_day = axis.unit == DateUnit::minute ? 24 * 60 : 1;
        for (double& value : values) value = axis.unit == DateUnit::minute ? std::round(per_day * value) : value;
        const Array time = add_axis("time", "T", values);
        if (axis.has_calendar()) {
            set_attribute(*time, "standard_name", "time");
            set_attribute(*time, "units",
                          fmt::format("{} since 1970-01-01 00:00:00", per_day > 1 ? "minutes" : "days"));
            set_attribute(*time, "calendar", "proleptic_gregorian");
        }
        set_attribute(*root_, "time_coverage_start", axis.text(dates.dates.front()));
        set_attribute(*root_, "time_coverage_end", axis.text(dates.dates.back()));
        if (dates.statistic.empty()) return;
        const Dimension ends = root_->CreateDimension("bounds", "", "", 2);
        const double end = stored(axis.after(dates.dates.back()));
        write_doubles(create("time_bounds", {dimensions_.front(), ends}, GDT_Float64), {values.front(), per_day * end});
        set_attribute(*time, "bounds", "time_bounds");
    }

    void add_grid(const Grid& grid, const Crs& crs) {
        std::vector<double> rows(grid.rows);
        std::vector<double> columns(grid.columns);
        for (std::size_t k = 0; k < rows.size(); ++k) rows[k] = grid.y(k);
        for (std::size_t k = 0; k < columns.size(); ++k) columns[k] = grid.x(k);
        const Array y = add_axis(crs.geographic ? "lat" : "y", "Y", rows);
        const Array x = add_axis(crs.geographic ? "lon" : "x", "X", columns);
        set_attribute(*y, "standard_name", crs.geographic ? "latitude" : "projection_y_coordinate");
        set_attribute(*x, "standard_name", crs.geographic ? "longitude" : "projection_x_coordinate");
        const std::string length = crs.unit.empty() || crs.unit == "metre" ? "m" : crs.unit;
        set_attribute(*y, "units", crs.geographic ? "degrees_north" : length);
        set_attribute(*x, "units", crs.geographic ? "degrees_east" : length);
        reference_ = gdal::reference_of(crs);
        chunk_ = fmt::format("{}{},{}", dimensions_.size() > 2 ? "1," : "", std::min(grid.rows, Grid::tile_side),
                             std::min(grid.columns, Grid::tile_side));
    }

    void add_variable(const OutputColumn& band, const std::string& statistic) {
        CPLStringList options;
        options.SetNameValue("COMPRESS", "DEFLATE")
            .SetNameValue("ZLEVEL", "1")
            .SetNameValue("BLOCKSIZE", chunk_.c_str());
        const Array& variable = variables_.emplace_back(create(band.name, dimensions_, GDT_Float32, options.List()));
        variable->SetNoDataValue(static_cast<double>(raster_nodata));
        if (reference_) variable->SetSpatialRef(OGRSpatialReference::FromHandle(reference_.get()));
        set_attribute(*variable, "long_name", band.label);
        set_attribute(*variable, "units", band.units);
        if (!statistic.empty()) set_attribute(*variable, "cell_methods", "time: " + statistic);
        set_attribute(*root_, "fixed", band.fixed);
    }

    bool write(std::size_t slice, const Tile& tile, const std::vector<float>& cells) {
        if (cached_cells_ > most_cached_cells) reopen();
        cached_cells_ += cells.size();
        const std::array<GUInt64, 3> start{slice, tile.row, tile.column};
        const std::array<std::size_t, 3> count{1, tile.rows, tile.columns};
        const std::size_t unused = start.size() - variables_.front()->GetDimensionCount();
        bool written = true;
        for (std::size_t b = 0; b < variables_.size(); ++b)
            written =
                written && variables_[b]->Write(&start.at(unused), &count.at(unused), nullptr, nullptr,
                                                GDALExtendedDataType::Create(GDT_Float32), &cells[b * tile.size()]);
        return written;
    }

private:
    void reopen() {
        std::vector<std::string> names;
        names.reserve(variables_.size());
        for (const Array& variable : variables_) names.push_back(variable->GetName());
        variables_.clear();
        dimensions_.clear();
        root_.reset();
        dataset_.reset();
        const std::array<const char*, 2> drivers{"netCDF", nullptr};
        dataset_.reset(GDALOpenEx(file_.path().c_str(), GDAL_OF_MULTIDIM_RASTER | GDAL_OF_UPDATE, drivers.data(),
                                  nullptr, nullptr));
        errors_.check(file_.failure(), dataset_ != nullptr);
        root_ = GDALDataset::FromHandle(dataset_.get())->GetRootGroup();
        for (const std::string& name : names)
            errors_.check(file_.failure(), variables_.emplace_back(root_->OpenMDArray(name)) != nullptr);
        cached_cells_ = 0;
    }

    Array create(const std::string& name, const std::vector<Dimension>& dimensions, GDALDataType type,
                 CSLConstList options = nullptr) const {
        Array array = root_->CreateMDArray(name, dimensions, GDALExtendedDataType::Create(type), options);
        errors_.check(file_.failure(), array != nullptr);
        return array;
    }

    void write_doubles(const Array& array, const std::vector<double>& values) const {
        const std::array<GUInt64, 2> start{};
        const std::array<std::size_t, 2> count{1, values.size()};
        const std::size_t unused = count.size() - array->GetDimensionCount();
        errors_.check(file_.failure(), array->Write(start.data(), &count.at(unused), nullptr, nullptr,
                                                    GDALExtendedDataType::Create(GDT_Float64), values.data()));
    }

    Array add_axis(const char* name, const char* letter, const std::vector<double>& values) {
        const Dimension& dimension = dimensions_.emplace_back(root_->CreateDimension(name, "", "", values.size()));
        errors_.check(file_.failure(), dimension != nullptr);
        Array axis = create(name, {dimension}, GDT_Float64);
        write_doubles(axis, values);
        set_attribute(*axis, "axis", letter);
        return axis;
    }

    const StagedFile& file_;
    const gdal::Errors& errors_;
    gdal::Dataset dataset_;
    std::shared_ptr<GDALGroup> root_;
    std::vector<Dimension> dimensions_;
    std::vector<Array> variables_;
    gdal::Reference reference_;
    std::string chunk_;
    std::size_t cached_cells_ = 0;
};

}  // namespace

void write_netcdf(const StagedFile& file, const Grid& grid, const Crs& crs, const CubeDates& dates,
                  const std::vector<OutputColumn>& bands, const SliceSource& source, const Job& job) {
    const gdal::Errors errors;
    {
        NetcdfWriter writer(file, errors);
        if (!dates.dates.empty()) writer.add_time(dates);
        writer.add_grid(grid, crs);
        for (const OutputColumn& band : bands) writer.add_variable(band, dates.statistic);
        const auto sink = [&](std::size_t slice, const Tile& tile, const std::vector<float>& cells) {
            return writer.write(slice, tile, cells);
        };
        pour(file, grid, dates.slices(), source, sink, errors, job);
    }
    errors.check(file.failure());
}

void write_dated_bands(const StagedFile& file, const Grid& grid, const Crs& crs, const CubeDates& dates,
                       const OutputColumn& band, const SliceSource& source, const Job& job) {
    const gdal::Errors errors;
    std::vector<OutputColumn> bands(dates.slices(), band);
    for (std::size_t slice = 0; slice < bands.size(); ++slice) bands[slice].name = dates.axis.text(dates.dates[slice]);
    gdal::Dataset stack = create_geotiff(file.path(), file, grid, crs, bands, true);
    const auto sink = [&](std::size_t slice, const Tile& tile, std::vector<float>& cells) {
        GDALRasterBandH target = GDALGetRasterBand(stack.get(), slice + 1);
        return GDALRasterIO(target, GF_Write, tile.column, tile.row, tile.columns, tile.rows, cells.data(),
                            tile.columns, tile.rows, GDT_Float32, 0, 0) == CE_None &&
               GDALFlushRasterCache(target) == CE_None;
    };
    pour(file, grid, bands.size(), source, sink, errors, job);
    stack.reset();
    errors.check(file.failure());
}

}  // namespace bsps
