#include "core/analysis/series.h"
#include "core/base/text.h"

namespace bsps {

SeriesBuilder::SeriesBuilder(const Run& run, const std::vector<Point>& places, Summing summing)
    : run_(run),
      summing_(summing),
      joint_(run, places),
      candidates_(run.data->names.size()),
      candidate_weights_(candidates_) {}

void SeriesBuilder::add(const Dataset& data, const Results& results, const Rows& rows, std::size_t expected,
                        std::span<const double> areas) {
    const Predictive& predictive = *run_.predictor->predictive();
    const double kept_share = static_cast<double>(DatedMean::most_members) / std::max<std::size_t>(expected, 1);
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const std::size_t row = rows[k];
        const double area = areas.empty() ? 1 : areas[k];
        area_ += area;
        predicted_ += area * results.predicted[row];
        for (std::size_t j = 0; j < candidates_.size(); ++j) {
            const Forecasts& candidate = data.candidates[j];
            const double guess =
                predictive.stated({candidate.mean[row] + data.log_exposure[row], candidate.variance[row]});
            candidates_[j] += data.was_filled(j, row) ? missing : area * guess;
            candidate_weights_[j] += area * results.mean[j + 1][row];
        }
        if (golden_fraction(count_++) < kept_share)
            members_.push_back({data.places[row], results.on_field[row], results.predictions[row]});
    }
}

void SeriesBuilder::end_date(double date, double weight, const Rows& observed) {
    Series::Step& step = series_.steps.emplace_back(Series::Step{date, observed.size()});
    step.observed = mean(select(run_.data->observed, observed));
    const double area = count_ > 0 ? area_ : missing;
    step.predicted = predicted_ / area;
    for (const double sum : candidates_) step.candidates.push_back(sum / area);
    for (const double sum : candidate_weights_) step.weights.push_back(sum / area);
    weights_.push_back(count_ > 0 ? weight : 0);
    if (count_ > 0) std::tie(step.lower, step.upper) = joint_.add(date, members_, count_, step.predicted, weight);
    members_.clear();
    count_ = 0;
    area_ = 0;
    predicted_ = 0;
    std::ranges::fill(candidates_, 0.0);
    std::ranges::fill(candidate_weights_, 0.0);
}

Series SeriesBuilder::finish() {
    const bool is_total = summing_ == Summing::sum;
    // A mean is over the dates that have a value, and a total needs them all.
    const auto combined = [&](const auto& value_of, bool as_total) {
        double sum = 0;
        double weights = 0;
        for (std::size_t k = 0; k < weights_.size(); ++k) {
            const double value = value_of(series_.steps[k]);
            if (std::isnan(value) && !as_total) continue;
            sum += weights_[k] * value;
            weights += weights_[k];
        }
        return as_total ? sum : sum / weights;
    };
    Series::Step& whole = series_.whole;
    for (const Series::Step& step : series_.steps) whole.rows += step.rows;
    whole.observed = combined([](const Series::Step& step) { return step.observed; }, is_total);
    whole.predicted = combined([](const Series::Step& step) { return step.predicted; }, is_total);
    for (std::size_t j = 0; j < candidates_.size(); ++j) {
        whole.candidates.push_back(combined([j](const Series::Step& step) { return step.candidates[j]; }, is_total));
        whole.weights.push_back(combined([j](const Series::Step& step) { return step.weights[j]; }, false));
    }
    if (std::isnan(whole.predicted)) return std::move(series_);
    const double divisor = is_total ? 1 : mean(weights_) * weights_.size();
    const auto [lower, upper] = joint_.interval();
    whole.lower = lower / divisor;
    whole.upper = upper / divisor;
    return std::move(series_);
}

std::vector<Rows> rows_by_date(const Run& run, const Rows& rows, const DateRange& range) {
    const DateUnit unit = range.series_unit();
    const auto count_of = [unit](double date) { return count_in(unit, date); };
    std::vector<Rows> by_date(range.dates.size());
    for (const std::size_t row : rows) {
        if (run.data->roles[row] == Role::skipped) continue;
        const double count = count_of(run.data->dates[row]);
        const auto found = std::ranges::lower_bound(range.dates, count, {}, count_of);
        if (found != range.dates.end() && count_of(*found) == count)
            by_date[found - range.dates.begin()].push_back(row);
    }
    return by_date;
}

Series series_of_rows(const Run& run, const Rows& rows, const DateRange& range, bool by_row, const Job& job) {
    const std::vector<Rows> by_date = rows_by_date(run, rows, range);
    std::vector<Point> places;
    for (const Rows& own : by_date) std::ranges::copy(select(run.data->places, own), std::back_inserter(places));
    if (places.empty()) return {};
    SeriesBuilder builder(run, places, range.summing);
    for (std::size_t k = 0; k < by_date.size(); ++k) {
        job.check();
        builder.add(*run.data, run.results, by_date[k], by_date[k].size());
        builder.end_date(range.dates[k], by_row ? by_date[k].size() : 1, by_date[k]);
    }
    return builder.finish();
}

Series series_at_places(const Run& run, const Rows& rows, const Job& job) {
    if (!run.date_model || !run.recipe.dates) return {};
    const Dataset& data = *run.data;
    Rows chosen = rows;
    std::erase_if(chosen, [&](std::size_t row) { return row >= data.rows() || std::isnan(data.places[row][0]); });
    const std::vector<Point> places = distinct_places(select(data.places, chosen));
    Rows there = data.usable_rows();
    std::erase_if(there, [&](std::size_t row) { return !std::ranges::binary_search(places, data.places[row]); });
    return series_of_rows(run, there, {*run.recipe.dates, all_dates(run)}, false, job);
}

std::string station_name(const Run& run, std::size_t row, const std::string& otherwise) {
    for (const char* word : {"name nombre", "station site estacion estación gauge", "id code"}) {
        for (const Column& column : run.table->columns) {
            const auto says_so = [&](const std::string& part) { return among(part, word); };
            if (std::ranges::any_of(words_of(column.name), says_so) && !column.text(row).empty() &&
                (!column.is_numeric() || words_of(column.name).size() == 1 || says_so(words_of(column.name).back())))
                return std::string(truncated(column.text(row), 40));
        }
    }
    return otherwise.empty() ? say("the place of row {}", row + 1) : otherwise;
}

}  // namespace bsps
