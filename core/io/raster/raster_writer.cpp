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
        CPLSetThreadLocalConfigOption("COG_TMP_COMPRESSION", "NONE");  // of the overviews' own draft
        const std::string threads = fmt::format("NUM_THREADS={}", allowed_threads());
        const std::array<const char*, 7> options{
            "COMPRESS=DEFLATE", "LEVEL=1",       "PREDICTOR=YES", "RESAMPLING=AVERAGE",
            "BIGTIFF=IF_SAFER", threads.c_str(), nullptr};
        const auto report = [](double fraction, const char*, void* data) {
            const Job& watched = *static_cast<const Job*>(data);
            watched.unstoppable().report("Writing the raster", fraction);
            return watched.stopping() ? 0 : 1;
        };
        Job watched = job;
        gdal::Dataset copy(GDALCreateCopy(GDALGetDriverByName("COG"), file.path().c_str(), draft.get(), FALSE,
                                          options.data(), report, &watched));
        job.check();
        errors.check(file.failure(), copy != nullptr);
    }
    errors.check(file.failure());
    std::filesystem::remove(draft_path);
    std::filesystem::remove(draft_path + ".aux.xml");
}

}  // namespace bsps
