#include "core/analysis/map_points.h"

#include "core/analysis/series.h"
#include "core/analysis/totals.h"
#include "core/intake/weight_covariates.h"

namespace bsps {
namespace {

/// The run's own results at one row for each place, or none.
Cells cells_of(const Run& run, const std::vector<std::optional<std::size_t>>& own_rows) {
    Rows rows;
    for (const std::optional<std::size_t>& row : own_rows) rows.push_back(row.value_or(0));
    const Dataset& data = *run.data;
    Cells cells;
    cells.data = Dataset::at(data.crs, select(data.x, rows), select(data.y, rows), select(data.places, rows));
    cells.data.log_exposure = select(data.log_exposure, rows);
    for (const Forecasts& candidate : data.candidates) cells.data.candidates.push_back(candidate.subset(rows));
    for (std::size_t k = 0; k < rows.size(); ++k) {
        if (!own_rows[k]) cells.data.skip(k, "no date");
    }
    cells.results.extrapolation = select(run.results.extrapolation, rows);
    cells.results.predictions = select(run.results.predictions, rows);
    cells.results.predicted = select(run.results.predicted, rows);
    cells.results.on_field = select(run.results.on_field, rows);
    return cells;
}

MapPoints totals_by_place(const Run& run, const MapView& view, const DateRange& range, const Job& job) {
    const std::vector<Rows> places = rows_by_place(*run.data, range.rows(run));
    std::vector<std::size_t> place_of_row(run.data->rows());
    for (std::size_t place = 0; place < places.size(); ++place) {
        for (const std::size_t row : places[place]) place_of_row[row] = place;
    }
    const std::vector<Rows> by_date = rows_by_date(run, range.rows(run), range);
    const auto on_date = [&](double date) {
        std::vector<std::optional<std::size_t>> own_rows(places.size());
        for (const std::size_t row : by_date[std::ranges::lower_bound(range.dates, date) - range.dates.begin()])
            own_rows[place_of_row[row]] = row;
        return cells_of(run, own_rows);
    };
    const Cells totals = sum_over_dates(run, range, on_date, {}, job.quiet());
    const std::vector<float> values = layer_values({run, totals.data, totals.results, view}, job);
    MapPoints points{std::vector(run.data->rows(), static_cast<float>(missing)), {}, {}};
    Rows& shown = points.shown.emplace();
    for (std::size_t place = 0; place < places.size(); ++place)
        points.values[shown.emplace_back(places[place].front())] = values[place];
    return points;
}

/// The weights of a station differ from row to row. It is shown for the view's season, and averaged over any covariate
/// that changes there.
MapPoints stations_of_varying_weights(const Run& run, const MapView& view, const DateRange& season, const Job& job) {
    const std::vector<Rows> places = rows_by_place(*run.data, run.data->usable_rows());
    Rows shown;
    for (const Rows& own : places) shown.push_back(own.front());
    const Dataset& data = *run.data;
    Dataset stations = Dataset::at(data.crs, select(data.x, shown), select(data.y, shown), select(data.places, shown));
    stations.weight_covariates = subset(data.weight_covariates, shown);
    for (std::size_t c = 0; c < data.weight_covariates.size(); ++c) {
        WeightCovariate& covariate = stations.weight_covariates[c];
        for (std::size_t k = 0; k < places.size(); ++k) {
            if (covariate.kind == CovariateKind::season) {
                covariate.values[k] = season.dates.empty() ? missing : season_of(season.dates.front());
            } else if (distinct_values(select(data.weight_covariates[c].values, places[k])).size() > 1) {
                covariate.values[k] = missing;
            }
        }
    }
    Results results = run.predictor->predict(stations, job.quiet());
    run.accuracy->fill(stations, results, job.quiet());
    const auto at_rows = [&](const std::vector<float>& of_stations) {
        std::vector<float> values(of_stations.empty() ? 0 : data.rows(), static_cast<float>(missing));
        for (std::size_t k = 0; k < of_stations.size(); ++k) values[shown[k]] = of_stations[k];
        return values;
    };
    const LayerInput input{run, stations, results, view};
    return {at_rows(layer_values(input, job)), at_rows(layer_evidence(input)), shown};
}

}  // namespace

std::vector<Rows> rows_by_place(const Dataset& data, Rows rows) {
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return data.places[row]; });
    std::vector<Rows> places;
    for (const std::size_t row : rows) {
        if (places.empty() || data.places[places.back().front()] != data.places[row]) places.emplace_back();
        places.back().push_back(row);
    }
    return places;
}

MapPoints means_by_place(const Dataset& data, const Rows& rows, const std::vector<float>& values) {
    MapPoints points{std::vector(data.rows(), static_cast<float>(missing)), {}, {}};
    Rows& shown = points.shown.emplace();
    for (const Rows& own : rows_by_place(data, rows)) {
        const std::vector<float> there = select(values, own);
        points.values[shown.emplace_back(own.front())] = mean(std::vector<double>(there.begin(), there.end()));
    }
    return points;
}

MapPoints MapPoints::of(const Run& run, const MapView& view, const Job& job) {
    const DateRange range = dates_of(view, run);
    const Layer& layer = layer_of(view);
    if (range.is_summed() && layer.reach == Layer::Reach::with_rasters) return totals_by_place(run, view, range, job);
    if (run.recipe.dates && !run.recipe.weight_columns.empty() && layer.reach == Layer::Reach::anywhere)
        return stations_of_varying_weights(run, view, range, job);
    MapPoints points;
    points.values = point_values(run, view, job);
    if (range.is_summed()) return means_by_place(*run.data, range.rows(run), points.values);
    points.evidence = layer_evidence({run, *run.data, run.results, view});
    if (!run.recipe.dates) return points;
    Rows& shown = points.shown.emplace(range.rows(run));
    if (!range.dates.empty()) return points;
    const std::vector<Rows> places = rows_by_place(*run.data, std::exchange(shown, {}));
    for (const Rows& own : places) shown.push_back(own.front());
    return points;
}

}  // namespace bsps
