#include "core/analysis/map_samples.h"

#include "core/analysis/series.h"
#include "core/base/text.h"

namespace bsps {
namespace {

constexpr std::size_t most_labelled = 500;
constexpr std::size_t most_labelled_unasked = 8;

struct Reading {
    std::size_t row;
    double value;
};

/// Counts are for an exposure of 1, as the cells are unless it has a raster.
std::vector<Reading> readings_of(const Run& run, const MapView& view, const MapPoints& points) {
    const Dataset& data = *run.data;
    const bool has_exposure_raster =
        std::ranges::count(run.recipe.covariates, run.recipe.exposure, &Attachment::name) > 0;
    const auto value_of_row = [&](std::size_t row) {
        return has_exposure_raster ? data.given(row) : data.given(row) / std::exp(data.log_exposure[row]);
    };
    const DateRange range = dates_of(view, run);
    Rows rows = range.is_summed() ? range.rows(run) : points.shown.value_or(indices(data.rows()));
    std::erase_if(rows, [&](std::size_t row) {
        const bool is_background = data.family->background && data.observed[row] == 0;
        return is_background || (data.roles[row] != Role::train && data.roles[row] != Role::test);
    });
    std::vector<Reading> readings;
    if (!range.is_summed()) {
        for (const std::size_t row : rows) readings.push_back({row, value_of_row(row)});
        return readings;
    }
    for (const Rows& own : rows_by_place(data, rows)) {
        if (own.size() != range.dates.size() || distinct_values(select(data.dates, own)).size() != own.size()) continue;
        double total = 0;
        for (const std::size_t row : own) total += value_of_row(row);
        readings.push_back({own.front(), range.summing == Summing::mean ? total / own.size() : total});
    }
    return readings;
}

std::string reading_text(const Dataset& data, const Reading& reading) {
    const bool is_censored = !data.censored.empty() && data.censored[reading.row].side != 0;
    const std::string sign = !is_censored ? "" : data.censored[reading.row].side < 0 ? "<" : ">";
    return sign + readable(reading.value, 4);
}

}  // namespace

bool shows_observed(const Layer& layer) {
    return layer.unit == Layer::Unit::response || layer.id == LayerId::present;
}

std::vector<MapSample> map_samples(const Run& run, const MapView& view, const MapPoints& points) {
    const bool is_unasked = view.samples == Samples::automatic;
    if (view.samples == Samples::none || (is_unasked && view.layer != LayerId::prediction)) return {};
    std::vector<Reading> readings = readings_of(run, view, points);
    if (is_unasked && readings.size() > most_samples_unasked) return {};
    std::ranges::stable_sort(readings, std::greater(), &Reading::value);
    const bool is_observed = shows_observed(layer_of(view));
    // The rows of a map without dates stand for all of their places' readings, and have no one value.
    const bool has_values = !run.recipe.dates || !dates_of(view, run).dates.empty();
    std::vector<MapSample> samples;
    for (const Reading& reading : readings) {
        const float shade = is_observed ? static_cast<float>(reading.value) : points.values[reading.row];
        if (std::isnan(shade)) continue;
        MapSample& sample = samples.emplace_back(MapSample{reading.row, shade, {}});
        if (samples.size() > (is_unasked ? most_labelled_unasked : most_labelled)) continue;
        const bool is_notable = is_unasked && reading.value > view.threshold.value_or(infinity);
        if ((view.samples == Samples::values && has_values) || is_notable)
            sample.text = reading_text(*run.data, reading);
        if (view.samples == Samples::names)
            sample.text = station_name(run, reading.row, std::to_string(reading.row + 1));
    }
    return samples;
}

}  // namespace bsps
