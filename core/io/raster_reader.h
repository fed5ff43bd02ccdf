#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/base/job.h"
#include "core/geo/crs.h"

namespace bsps {

/// By its extension.
bool is_raster_file(const std::string& path);
/// The rasters in a folder, by name.
std::vector<std::string> rasters_in(const std::string& folder);

/// A raster, seen north-up however it is stored, with its scale and offset applied. Nodata, NaN and masked cells are
/// missing. Use one per thread.
class RasterSource {
public:
    /// Throws InputError if it cannot be read, has no position, is rotated or is past the limit on cells.
    explicit RasterSource(const std::string& path);
    ~RasterSource();
    RasterSource(RasterSource&&) noexcept;
    RasterSource& operator=(RasterSource&&) noexcept;

    const Grid& grid() const { return grid_; }
    const Crs& crs() const { return crs_; }
    const std::vector<std::string>& band_names() const { return band_names_; }

    /// Bands count from 0.
    std::vector<double> read(std::size_t band, const Tile& tile) const;
    /// The cell under each point, for each band. Coordinates are in the raster's system.
    std::vector<std::vector<double>> sample(std::span<const double> x, std::span<const double> y,
                                            const Job& job = {}) const;
    /// The whole raster as a picture of at most `side` cells a side, 0xAARRGGBB. One band is drawn in grey.
    std::pair<Grid, std::vector<std::uint32_t>> picture(std::size_t side) const;

private:
    std::vector<double> read_scaled(std::size_t band, const Tile& tile, std::size_t columns, std::size_t rows) const;

    struct Handle;
    std::unique_ptr<Handle> handle_;
    std::string path_;
    Grid grid_;
    Crs crs_;
    std::vector<std::string> band_names_;
    bool south_up_ = false;
};

}  // namespace bsps
