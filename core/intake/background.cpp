#include "core/intake/background.h"

#include "core/base/limits.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/intake/outline.h"
#include "core/io/date_column.h"
#include "core/io/files.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/vector/boundary.h"

namespace bsps {
namespace {

std::vector<Attachment> rasters_of(const Settings& settings) {
    std::vector<Attachment> rasters = settings.covariates;
    for (const CandidateSpec& spec : settings.candidates) {
        if (spec.attachment && spec.attachment->raster) rasters.push_back(*spec.attachment);
    }
    return rasters;
}

/// Where points may fall, in the system of the first raster or else of the data.
class Area {
public:
    Area(const Settings& settings, const Dataset& data) : data_crs_(data.crs), crs_(data.crs) {
        for (const Attachment& file : rasters_of(settings))
            rasters_.emplace_back(local_file(file.path), file.layer, file.nodata);
        if (rasters_.empty() && settings.boundary.empty())
            refuse(
                "Background points need an area to be drawn from. Give a raster (--covariate) or a boundary "
                "(--boundary).");
        if (!rasters_.empty()) {
            crs_ = crs_of(rasters_.front());
            grid_ = rasters_.front().grid();
        }
        if (settings.boundary.empty()) return;
        const Boundary boundary(*read_outline(settings, data.crs), crs_, extent_in(crs_, data));
        grid_ = Grid::covering(boundary.extent(), boundary.extent().longer_side() / 4000);
        inside_ = boundary.mask(grid_, grid_.whole());
    }

    /// Tries this many points, and appends those that fall inside, in the data's system.
    void draw(std::size_t tries, Random& random, std::vector<double>& all_x, std::vector<double>& all_y,
              const Job& job) const {
        std::vector<double> x;
        std::vector<double> y;
        for (std::size_t k = 0; k < tries; ++k) {
            const double column = random.uniform() * grid_.columns;
            const double row = random.uniform() * grid_.rows;
            const double north = grid_.north - row * grid_.cell_height;
            // Degrees cover less ground towards the poles.
            if (crs_.geographic && random.uniform() > std::cos(north * std::numbers::pi / 180)) continue;
            if (!inside_.empty() &&
                inside_[static_cast<std::size_t>(row) * grid_.columns + static_cast<std::size_t>(column)] == 0)
                continue;
            x.push_back(grid_.west + column * grid_.cell_width);
            y.push_back(north);
        }
        Transform(crs_, data_crs_).apply(x, y);
        for (const RasterSource& raster : rasters_) {
            std::vector<double> own_x = x;
            std::vector<double> own_y = y;
            Transform(data_crs_, crs_of(raster)).apply(own_x, own_y);
            const Table values = raster.sample(own_x, own_y, job, {0});
            for (std::size_t k = 0; k < x.size(); ++k) x[k] = values.columns.front().is_missing(k) ? missing : x[k];
        }
        for (std::size_t k = 0; k < x.size(); ++k) {
            if (std::isnan(x[k])) continue;
            all_x.push_back(x[k]);
            all_y.push_back(y[k]);
        }
    }

private:
    const Crs& crs_of(const RasterSource& raster) const { return raster.crs().on_earth ? raster.crs() : data_crs_; }

    Crs data_crs_;
    Crs crs_;
    std::vector<RasterSource> rasters_;
    Grid grid_;
    std::vector<std::uint8_t> inside_;  ///< By cell of the grid. Empty if there is no boundary.
};

/// The file's own rows, with a response.
Table records_of(const Table& table, const Settings& settings) {
    Table result = table;
    const std::size_t rows = table.rows() - std::exchange(result.drawn_rows, 0);
    for (Column& column : result.columns) {
        column.ends.resize(rows);
        column.characters.resize(rows == 0 ? 0 : column.ends.back());
        column.types.resize(std::min(column.types.size(), rows));
    }
    if (table.find(settings.response) == nullptr && settings.background > 0)
        result.columns.push_back(numeric_column(settings.response, std::vector<double>(rows, 1)));
    interpret(result);
    return result;
}

std::optional<bool> truth_at(const Column& column, std::size_t row) {
    if (column.is_word(row)) return truth_of(lower(column.text(row)));
    return column.numbers[row] == 0 || column.numbers[row] == 1 ? std::optional(column.numbers[row] == 1)
                                                                : std::nullopt;
}

}  // namespace

std::string name_of_records(const Table& table, const Column& response) {
    std::string_view name;
    for (std::size_t row = 0; row < table.rows() - table.drawn_rows; ++row) {
        if (response.is_missing(row)) continue;
        if (name.empty()) name = response.text(row);
        if (!response.is_word(row) || response.text(row) != name || truth_at(response, row)) return {};
    }
    return std::string(name);
}

bool lacks_background(const Table& table, const Settings& settings) {
    if (!settings.family.value_or(Family())->background || settings.background > 0 ||
        (settings.boundary.empty() && rasters_of(settings).empty()))
        return false;
    const Column* response = table.find(settings.response);
    if (response == nullptr || !name_of_records(table, *response).empty()) return true;
    return std::ranges::all_of(indices(table.rows()), [&](std::size_t row) {
        return response->is_missing(row) || truth_at(*response, row) == true;
    });
}

Table with_background(const Table& table, const Settings& settings, const Job& job) {
    constexpr std::size_t most_batches = 200;
    if (settings.response.empty()) refuse("Name the response. If the table has only records, any new name will do.");
    Table result = records_of(table, settings);
    const std::size_t records = result.rows();
    const std::size_t count = settings.background;
    if (count == 0) return result;
    if (count > limits::rows / 10) throw UsageError(say("Draw at most {} background points.", limits::rows / 10));
    const Column* response = &result.column(settings.response);
    const bool is_named = !settings.positive.empty() || !name_of_records(result, *response).empty();
    for (std::size_t row = 0; row < records && !is_named; ++row) {
        if (!response->is_missing(row) && !truth_at(*response, row))
            throw CellError(
                say("{}: \"{}\" does not say that this is a record. Say which value does (--positive), or name "
                    "a new column as the response, and every row will be one.",
                    result.locate(row, response->name), truncated(response->text(row), 60)),
                row);
    }
    Recipe recipe = Recipe::of(settings);
    const Area area(settings, locate_rows(result, recipe));
    Random random(0, Stream::simulation);
    std::vector<double> x;
    std::vector<double> y;
    for (std::size_t batch = 0; batch < most_batches && x.size() < count; ++batch) {
        job.report("Drawing background points", static_cast<double>(x.size()) / count);
        area.draw(std::max<std::size_t>(count, 10'000), random, x, y, job);
    }
    if (x.size() < count)
        refuse(
            "There is next to no area in which to draw background points. Check that the rasters and the boundary "
            "overlap.");

    // Each point takes the date and the split of some record, so that both sides have them in the same shares.
    std::vector<const Column*> copied = time_columns(result, settings.time);
    copied.push_back(result.find(settings.test_column));
    const Column* id = result.find(settings.id);
    std::vector<std::size_t> sources(count);
    for (std::size_t& source : sources) source = random.below(records);
    for (Column& column : result.columns) {
        for (std::size_t k = 0; k < count; ++k) {
            if (column.name == recipe.x || column.name == recipe.y) {
                column.add(exact_text((column.name == recipe.x ? x : y)[k]), CellType::number);
            } else if (std::ranges::count(copied, &column) > 0) {
                column.add(std::string(column.text(sources[k])), column.type(sources[k]));
            } else {
                column.add(&column == id ? fmt::format("background_{}", k + 1) : (&column == response ? "0" : ""));
            }
        }
    }
    result.drawn_rows = count;
    interpret(result);
    return result;
}

}  // namespace bsps
