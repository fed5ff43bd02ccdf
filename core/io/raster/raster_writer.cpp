#include "core/io/raster/raster_writer.h"

#include <cpl_conv.h>

#include <filesystem>
#include <future>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/io/gdal.h"
#include "core/io/raster/geotiff.h"

namespace bsps {
namespace {

/// A tile of the finished file, and so the size below which it needs no overview. It holds all the bands, and GDAL
/// keeps several at once, so a file of many bands has smaller ones.
std::size_t block_side(std::size_t bands) {
    return bands <= 32 ? 512 : 128;
}

/// GDAL's callback, for a Job.
int report_writing(double fraction, const char* /*message*/, void* job) {
    const Job& watched = *static_cast<const Job*>(job);
    watched.unstoppable().report("Writing the raster", fraction);
    return watched.stopping() ? 0 : 1;
}

/// The driver of cloud-optimised files would resample all bands in one way.
bool add_overviews(GDALDatasetH draft, const Grid& grid, const std::vector<OutputColumn>& bands, const Job& job) {
    std::vector<int> factors;
    for (std::size_t factor = 1; std::max(grid.columns, grid.rows) > block_side(bands.size()) * factor; factor *= 2)
        factors.push_back(2 * factor);
    if (factors.empty()) return true;
    if (GDALBuildOverviews(draft, "NONE", factors.size(), factors.data(), 0, nullptr, nullptr, nullptr) != CE_None)
        return false;
    std::vector<Job> of_bands = job.parts(bands.size());
    for (std::size_t b = 0; b < bands.size(); ++b) {
        GDALRasterBandH band = GDALGetRasterBand(draft, b + 1);
        std::vector<GDALRasterBandH> levels(GDALGetOverviewCount(band));
        for (std::size_t k = 0; k < levels.size(); ++k) levels[k] = GDALGetOverview(band, k);
        const char* resampling = bands[b].holds_codes ? "NEAREST" : "AVERAGE";
        const CPLErr status =
            GDALRegenerateOverviews(band, levels.size(), levels.data(), resampling, report_writing, &of_bands[b]);
        job.check();
        if (status != CE_None) return false;
    }
    return true;
}

void write_draft(const std::string& path, const StagedFile& file, const Grid& grid, const Crs& crs,
                 const std::vector<OutputColumn>& bands, const TileSource& source, const Job& job) {
    const gdal::Errors errors;
    gdal::Dataset draft = create_geotiff(path, file, grid, crs, bands, false);
    const std::vector<Tile> tiles = grid.tiles();
    TileWork work;
    for (std::size_t done = 0; done < tiles.size(); ++done) {
        job.report("Computing the raster", static_cast<double>(done) / tiles.size());
        const Tile& tile = tiles[done];
        if (done == 0) work = source(tile);
        std::future<std::vector<float>> computing =
            std::async(allowed_threads() > 1 ? std::launch::async : std::launch::deferred, std::exchange(work, {}));
        if (done + 1 < tiles.size()) work = source(tiles[done + 1]);
        job.report("Computing the raster", (done + 0.5) / tiles.size());
        std::vector<float> cells = computing.get();
        for (float& cell : cells) cell = std::isfinite(cell) ? cell : raster_nodata;
        const CPLErr status =
            GDALDatasetRasterIO(draft.get(), GF_Write, tile.column, tile.row, tile.columns, tile.rows, cells.data(),
                                tile.columns, tile.rows, GDT_Float32, bands.size(), nullptr, 0, 0, 0);
        errors.check(file.failure(), status == CE_None);
    }
    errors.check(file.failure(), add_overviews(draft.get(), grid, bands, job));
    draft.reset();
    errors.check(file.failure());
}

}  // namespace

void write_raster(const StagedFile& file, const Grid& grid, const Crs& crs, const std::vector<OutputColumn>& bands,
                  const TileSource& source, const Job& job) {
    // A cloud-optimised file can only be copied from a finished one.
    const std::string draft_path = file.path() + ".draft";
    write_draft(draft_path, file, grid, crs, bands, source, job);
    const gdal::Errors errors;
    {
        const gdal::Dataset draft = gdal::open(draft_path, file.target(), GDAL_OF_RASTER);
        const std::string threads = fmt::format("NUM_THREADS={}", allowed_threads());
        const std::string blocks = fmt::format("BLOCKSIZE={}", block_side(bands.size()));
        const std::array<const char*, 8> options{
            "COMPRESS=DEFLATE", "LEVEL=1",       "PREDICTOR=YES", "OVERVIEWS=FORCE_USE_EXISTING",
            "BIGTIFF=IF_SAFER", threads.c_str(), blocks.c_str(),  nullptr};
        Job watched = job;
        gdal::Dataset copy(GDALCreateCopy(GDALGetDriverByName("COG"), file.path().c_str(), draft.get(), FALSE,
                                          options.data(), report_writing, &watched));
        job.check();
        errors.check(file.failure(), copy != nullptr);
    }
    errors.check(file.failure());
    std::filesystem::remove(draft_path);
    std::filesystem::remove(draft_path + ".aux.xml");
}

}  // namespace bsps
