#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/geo/crs.h"
#include "core/io/raster/raster_parts.h"
#include "core/io/table.h"

namespace bsps {

/// A raster, seen north-up however it is stored, with its scale and offset applied. Nodata, NaN and masked cells are
/// missing. The parts of a file that has several stand as its bands. Use one per thread.
class RasterSource {
public:
    /// `nodata` is a further value for missing cells, or "none" if none is to be guessed at.
    /// Throws InputError if it cannot be read, has no position, is rotated, is past the limit on cells, or has parts on
    /// different grids and no `layer` is named.
    explicit RasterSource(const std::string& path, const std::string& layer = {}, const std::string& nodata = {});
    ~RasterSource();
    RasterSource(RasterSource&&) noexcept;
    RasterSource& operator=(RasterSource&&) noexcept;

    const Grid& grid() const { return grid_; }
    const Crs& crs() const { return crs_; }
    /// Their descriptions, which may be empty.
    const std::vector<std::string>& band_names() const { return band_names_; }

    bool has_time_axis() const;
    /// By band, its days since 1970 on a CF time axis, and missing where that calendar has a day that ours lacks. Empty
    /// if there is no such axis. Throws InputError if it cannot be read, or if several variables have one.
    std::vector<double> axis_dates() const;
    /// Frees what GDAL has kept of a band.
    void release(std::size_t band) const;

    /// Bands count from 0.
    std::vector<double> read(std::size_t band, const Tile& tile) const;
    /// The cell under each point, as a table with the columns band1, band2, ..., of which placeholders are missing.
    /// Coordinates are in the raster's system. With `bands`, only those are read, and the table has no others.
    Table sample(std::span<const double> x, std::span<const double> y, const Job& job = {},
                 std::vector<std::size_t> bands = {}) const;
    /// Some of a band's values from all over the raster, without missing ones and placeholders.
    std::vector<double> survey(std::size_t band) const;
    /// The whole raster as a picture of at most `side` cells a side, 0xAARRGGBB. One band is drawn in grey.
    std::pair<Grid, std::vector<std::uint32_t>> picture(std::size_t side) const;

private:
    std::vector<double> read_raw(std::size_t band, const Tile& tile, std::size_t columns, std::size_t rows) const;
    std::vector<double> scaled(std::size_t band, std::vector<double> values) const;
    const std::vector<double>& raw_survey(std::size_t band) const;
    /// Makes those among raw values missing, and returns them.
    std::vector<double> drop_placeholders(std::size_t band, std::span<double> values) const;

    struct State;
    std::unique_ptr<State> state_;
    std::string path_;
    Grid grid_;
    Crs crs_;
    std::vector<std::string> band_names_;
    bool south_up_ = false;
    bool guessing_;
    double further_nodata_ = missing;
};

}  // namespace bsps
