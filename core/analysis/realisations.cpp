#include "core/analysis/realisations.h"

#include <atomic>
#include <map>

#include "core/analysis/error_model.h"
#include "core/analysis/predict.h"
#include "core/analysis/raster_output.h"
#include "core/analysis/typical.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/io/raster/cube_writer.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

/// So many are drawn from one stream of random numbers. A realisation thus depends on neither the threads nor on how
/// many others are asked for.
constexpr std::size_t realisations_a_stream = 16;
constexpr std::uint64_t first_realisation_stream = 1000;

/// Turns normal scores into the values that have the same probabilities under a prediction. Quantiles are dear, so
/// those between two near ones are interpolated on the link scale, where that cannot blur a value that many share.
class ScoreConverter {
public:
    explicit ScoreConverter(const Predictive& predictive) : predictive_(predictive) {}

    void convert(const Prediction& prediction, std::span<float> scores) {
        prediction_ = prediction;
        sorted_.clear();
        for (std::size_t k = 0; k < scores.size(); ++k) sorted_.emplace_back(scores[k], k);
        std::ranges::sort(sorted_);
        values_.resize(scores.size());
        work_out(0);
        if (scores.size() > 1) work_out(scores.size() - 1);
        fill_between(0, scores.size() - 1);
        for (std::size_t k = 0; k < scores.size(); ++k) scores[sorted_[k].second] = values_[k];
    }

private:
    void work_out(std::size_t k) {
        values_[k] = predictive_.quantile(prediction_, std::clamp(normal_cdf(sorted_[k].first), 1e-9, 1 - 1e-9));
    }

    void fill_between(std::size_t first, std::size_t last) {
        constexpr double widest_gap = 0.4;
        constexpr double fewest_steps = 30;
        if (last - first < 2) return;
        const double low = values_[first];
        const double high = values_[last];
        if (low == high) {
            std::fill(&values_[first], &values_[last], low);
            return;
        }
        const Link& link = predictive_.link();
        const double from = link.apply(low);
        const double to = link.apply(high);
        const double gap = sorted_[last].first - sorted_[first].first;
        const double step = predictive_.step();
        if (gap > widest_gap || low == 0 || !std::isfinite(to - from) || (step > 0 && low < fewest_steps * step)) {
            const std::size_t middle = (first + last) / 2;
            work_out(middle);
            fill_between(first, middle);
            fill_between(middle, last);
            return;
        }
        for (std::size_t k = first + 1; k < last; ++k) {
            const double value = link.inverse(std::lerp(from, to, (sorted_[k].first - sorted_[first].first) / gap));
            values_[k] = step > 0 ? step * std::round(value / step) : value;
        }
    }

    const Predictive& predictive_;
    Prediction prediction_;
    std::vector<std::pair<float, std::size_t>> sorted_;
    std::vector<double> values_;
};

/// Some realisations in a row, at places that are added tile by tile.
class Realisations {
public:
    Realisations(const Run& run, double date, std::size_t first, std::size_t count, const Job& job)
        : run_(run), model_(run, date, job), first_(first), count_(count) {
        Random random(run.settings.engine.seed, Stream::prediction, first_realisation_stream - 1);
        const Rows order = random.permutation(run.posterior->hyper.size());
        for (std::size_t k = 0; k < count; ++k) kept_draws_.push_back(order[(first + k) % order.size()]);
    }

    /// Returns the number of the first of these places.
    std::size_t add(const Cells& cells, const Rows& rows, const Job& job) {
        const std::size_t offset = places_.size();
        if ((offset + rows.size()) * count_ > most_realised_values)
            refuse("So many realisations of so many cells are over the limit of {} values. Use larger cells.",
                   readable(most_realised_values, 12));
        std::ranges::copy(select(cells.data.places, rows), std::back_inserter(places_));
        std::ranges::copy(select(cells.results.predictions, rows), std::back_inserter(predictions_));
        parts_.resize(places_.size());
        std::vector<float>& tile = tiles_.emplace_back(rows.size() * count_);
        for (std::size_t i = 0; i < rows.size(); ++i) values_.push_back(&tile[i * count_]);
        parallel_blocks(rows.size(), 256, [&](std::size_t begin, std::size_t end) {
            job.check();
            LocalPosterior local(run_.predictor->kriger());
            Eigen::ArrayXf drawn;
            for (std::size_t i = begin; i < end; ++i) {
                parts_[offset + i] = model_.parts(PredictedPlace::of(cells.data, cells.results, rows[i]), local, drawn);
                for (std::size_t k = 0; k < count_; ++k) values_[offset + i][k] = drawn[kept_draws_[k]];
            }
        });
        return offset;
    }

    void draw(const Job& job) {
        if (places_.empty()) return;
        const std::vector<Job> stages = job.renamed("Drawing the realisations").parts(3);
        stages[0].report("", 0);
        const SharedErrors shared(model_, places_, parts_, job);
        stages[0].report("", 1);
        const std::size_t first_stream = first_ / realisations_a_stream;
        const std::size_t streams = (first_ + count_ - 1) / realisations_a_stream + 1 - first_stream;
        std::atomic<std::size_t> done = 0;
        parallel_each(streams, [&](std::size_t k) {
            add_errors(shared, first_stream + k);
            stages[1].report("", static_cast<double>(++done) / streams);
        });
        done = 0;
        parallel_blocks(places_.size(), 512, [&](std::size_t begin, std::size_t end) {
            ScoreConverter converter(*run_.predictor->predictive());
            for (std::size_t i = begin; i < end; ++i) converter.convert(predictions_[i], {values_[i], count_});
            stages[2].report("", static_cast<double>(done += end - begin) / places_.size());
        });
    }

    std::size_t places() const { return places_.size(); }
    float value(std::size_t place, std::size_t k) const { return values_[place][k]; }

private:
    /// Leaves normal scores in the realisations of one stream.
    void add_errors(const SharedErrors& shared, std::size_t stream) {
        Random random(run_.settings.engine.seed, Stream::prediction, first_realisation_stream + stream);
        const Eigen::ArrayXXf errors = shared.draw(realisations_a_stream, random);
        const std::size_t start = stream * realisations_a_stream;
        const std::size_t end = std::min(first_ + count_, start + realisations_a_stream);
        std::array<float, realisations_a_stream> normals{};
        for (std::size_t i = 0; i < places_.size(); ++i) {
            random.fill_normal(normals);
            const float own_sd = std::sqrt(shared.independent_variance(i) + parts_[i].of_counting);
            const float sd = std::sqrt(parts_[i].total());
            for (std::size_t number = std::max(first_, start); number < end; ++number) {
                float& value = values_[i][number - first_];
                const float normal = normals.at(number - start);
                value = sd > 0 ? (value + errors(number - start, i) + own_sd * normal) / sd : normal;
            }
        }
    }

    const Run& run_;
    ErrorModel model_;
    std::size_t first_;
    std::size_t count_;
    Rows kept_draws_;  ///< That of the posterior, for each realisation.
    std::vector<Point> places_;
    std::vector<Prediction> predictions_;
    std::vector<ErrorParts> parts_;
    std::vector<std::vector<float>> tiles_;
    std::vector<float*> values_;  ///< Where each place's start. They are errors, then scores, and last values.
};

}  // namespace

std::vector<double> realisation_of(const Run& run, const Cells& cells, std::size_t number, const Job& job) {
    if (cells.results.predictions.empty()) throw UsageError("A realisation is for one date.");
    const Rows rows = cells.data.usable_rows();
    Realisations realisations(run, cells.data.dates.empty() ? missing : cells.data.dates.front(), number, 1, job);
    realisations.add(cells, rows, job);
    realisations.draw(job);
    std::vector<double> values(cells.data.rows(), missing);
    for (std::size_t i = 0; i < rows.size(); ++i) values[rows[i]] = realisations.value(i, 0);
    return values;
}

Notices predict_realisations(const Run& run, const RasterInputs& inputs, const RasterLayout& layout, std::size_t count,
                             const StagedFile& file, const Job& job) {
    check_raster_format(file.path());
    if (count < 1 || count > most_realisations)
        throw UsageError(say("Ask for 1 to {} realisations.", readable(most_realisations, 12)));
    const Sheet sheet(run, layout);
    CellReader reader(run, sheet.crs, inputs);
    const DateRange& range = reader.range();
    if (range.dates.size() > 1) throw UsageError("A realisation is for one date.");
    const Cut cut = cut_for(run, inputs, layout);
    const Notices of_edges = sheet.confine(reader, run, cut);

    Realisations realisations(run, range.dates.empty() ? missing : range.dates.front(), 0, count, job);
    // By a tile's corner, its cells that have values and the number of the first.
    std::map<std::pair<std::size_t, std::size_t>, std::pair<Rows, std::size_t>> filled;
    const std::vector<Tile> tiles = sheet.grid.tiles();
    for (const Tile& tile : tiles) {
        job.report("Predicting", static_cast<double>(filled.size()) / tiles.size());
        const Cells cells = reader.read(sheet.grid, tile, job.quiet());
        const Rows rows = cells.data.usable_rows();
        filled[{tile.row, tile.column}] = {rows, realisations.add(cells, rows, job)};
    }
    if (realisations.places() == 0) refuse_empty_map(layout, cut);
    realisations.draw(job);

    std::vector<OutputColumn> bands;
    for (std::size_t k = 1; k <= count; ++k)
        bands.push_back({.name = fmt::format("realisation_{}", k),
                         .label = say("Equally likely map {}", k),
                         .units = units_of(run),
                         .fixed = fixed_text(reader.fixed()),
                         .date = range.text()});
    const auto values_of = [&](const Tile& tile) {
        const auto& [rows, offset] = filled.at({tile.row, tile.column});
        std::vector<float> values(tile.size() * count, static_cast<float>(missing));
        for (std::size_t i = 0; i < rows.size(); ++i) {
            for (std::size_t k = 0; k < count; ++k)
                values[k * tile.size() + rows[i]] = realisations.value(offset + i, k);
        }
        return values;
    };
    if (extension_of(file.path()) == ".nc") {
        const SliceSource slice_of = [&](std::size_t, const Tile& tile, const Job&) { return values_of(tile); };
        write_netcdf(file, sheet.grid, sheet.crs, {range.axis, range.dates, ""}, bands, slice_of, job);
    } else {
        const TileSource tile_of = [&](const Tile& tile) -> TileWork { return [&, tile] { return values_of(tile); }; };
        write_raster(file, sheet.grid, sheet.crs, bands, tile_of, job);
    }
    Notices warnings = reader.warnings();
    add_once(warnings, of_edges);
    return warnings;
}

}  // namespace bsps
