#include "core/analysis/replaced_rasters.h"

#include <filesystem>

#include "core/base/text.h"
#include "core/io/raster/cube.h"

namespace bsps {
namespace {

/// Each can cost the reading of a whole block of the file.
constexpr std::size_t most_rows_read_again = 60;

/// What the file has today at those rows, in the band that gave this column. Empty if it has no such band.
std::vector<double> read_again(const Run& run, const Attachment& trained, const std::string& column, const Rows& rows) {
    const Dataset& data = *run.data;
    std::vector<double> x = select(data.x, rows);
    std::vector<double> y = select(data.y, rows);
    if (trained.dated) {
        std::optional<Cube> cube = Cube::open(trained.path, trained.layer, trained.nodata);
        if (!cube || !run.recipe.dates) return {};
        cube->match_to(*run.recipe.dates);
        return cube->sample(data.crs, x, y, select(data.dates, rows), {}).columns.front().numbers;
    }
    const RasterSource raster(trained.path, trained.layer, trained.nodata);
    const Table bands = raster.sample({}, {});
    const Column* band = bands.find(column);
    if (band == nullptr) return {};
    Transform(data.crs, raster.crs()).apply(x, y);
    return raster.sample(x, y, {}, {static_cast<std::size_t>(band - bands.columns.data())}).columns.front().numbers;
}

void check_column(const Run& run, const Attachment& trained, const Column& column, Notices& warnings) {
    Rows rows = run.data->rows_with(Role::train);
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(column.numbers[row]); });
    rows = select(rows, spread_indices(rows.size(), most_rows_read_again));
    const std::vector<double> now = read_again(run, trained, column.name, rows);
    const std::size_t changed = std::ranges::count_if(indices(rows.size()), [&](std::size_t k) {
        const double before = column.numbers[rows[k]];
        return now.empty() || !(std::abs(now[k] - before) <= 1e-6 * std::abs(before));
    });
    // One place on the edge of a cell may fall either way, under another version of PROJ.
    if (changed < 2) return;
    notify(warnings, Warning::replaced_raster,
           "{} has changed since the fit: \"{}\" has other values at {} of {} training rows. Unless that is meant, "
           "restore the file or fit again.",
           trained.path, trained.name, changed, rows.size());
}

}  // namespace

void check_not_replaced(const Run& run, const Attachment& file, Notices& warnings) {
    const auto is_that_file = [&](const Attachment& trained) {
        std::error_code absent;
        return trained.raster && trained.values && trained.name == file.name && trained.layer == file.layer &&
               std::filesystem::equivalent(trained.path, file.path, absent);
    };
    for (const CandidateSpec& spec : run.recipe.candidates) {
        if (!spec.attachment || !is_that_file(*spec.attachment)) continue;
        const std::string& column = spec.mean.empty() ? spec.spread.front() : spec.mean;
        check_column(run, *spec.attachment, spec.attachment->values->column(column), warnings);
    }
    for (const Attachment& covariate : run.recipe.covariates) {
        if (is_that_file(covariate)) check_column(run, covariate, covariate.values->columns.front(), warnings);
    }
}

}  // namespace bsps
