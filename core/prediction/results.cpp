#include "core/prediction/results.h"

#include <algorithm>
#include <atomic>
#include <tuple>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/spatial/site_graph.h"

namespace bsps {

double Results::share(std::size_t candidate, std::size_t row) const {
    double total = 0;
    for (std::size_t j = 1; j < mean.size(); ++j) total += std::abs(mean[j][row]);
    return std::abs(mean[candidate + 1][row]) / total;
}

Predictor::Predictor(std::shared_ptr<const Posterior> posterior, std::shared_ptr<const RowNoise> noise,
                     const Dataset& training, double level, double widening, std::shared_ptr<const DateModel> dates)
    : kriger_(std::move(posterior), std::move(noise)),
      predictive_(training.within_bounds(kriger_.noise().predictive(kriger_, training))),
      level_(level),
      widening_(widening),
      dates_(std::move(dates)) {
    if (dates_) timeline_.emplace(select(training.places, dates_->rows), select(training.dates, dates_->rows));
    const std::vector<std::size_t> rows = training.rows_with(Role::train);
    for (const Forecasts& candidate : training.candidates) {
        const auto [low, high] = std::ranges::minmax(select(candidate.mean, rows));
        // The slack covers a value that has been through a Float32 raster.
        const double slack = 1e-6 * (std::abs(low) + std::abs(high));
        seen_.emplace_back(low - slack, high + slack);
    }
    if (training.link().probability) return;
    std::vector<double> rates = select(training.observed, rows);
    for (std::size_t i = 0; i < rows.size(); ++i) rates[i] /= std::exp(training.log_exposure[rows[i]]);
    response_range_ = {std::ranges::min(rates), std::ranges::max(rates)};
}

Prediction Predictor::finished(Prediction prediction, const Dataset& data, std::size_t row) const {
    prediction.noise_variance += data.error_variance(row, prediction.location);
    if (!data.trials.empty()) prediction.trials = data.trials[row];
    return prediction;
}

std::vector<Prediction> Predictor::predict_from_others(const Dataset& data,
                                                       const std::vector<std::size_t>& rows) const {
    require(dates_ && timeline_);
    std::vector<std::size_t> order = z_curve_order(select(data.places, rows));
    std::ranges::stable_sort(order, {}, [&](std::size_t k) { return data.dates[rows[k]]; });
    std::vector<Prediction> result(rows.size());
    parallel_blocks(rows.size(), 256, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(kriger_);
        LocalDates dated(*dates_, *timeline());
        RowForecasts forecasts;
        for (const std::size_t k : std::span(order).subspan(begin, end - begin)) {
            const std::size_t row = rows[k];
            local.move_to(data, row);
            const FieldPrediction own = dated.predict(local, forecasts.read(data.candidates, row), data, row, true);
            result[k] = finished(local.model().observed_on_field(own.whole(), data.log_exposure[row]), data, row);
        }
    });
    return result;
}

Results Predictor::predict(const Dataset& data, const Job& job) const {
    const std::vector<float> blank(data.rows(), static_cast<float>(missing));
    Results out;
    out.mean = out.sd = std::vector(seen_.size() + 1, blank);
    out.leader = out.leader_probability = out.extrapolation = blank;
    out.predictions.resize(data.rows());
    out.predicted = out.predicted_sd = out.lower = out.upper = std::vector<double>(data.rows(), missing);

    // Nearby rows share neighbours, so this order keeps their draws in the cache.
    std::vector<std::size_t> rows = data.usable_rows();
    if (dates_ || rows.size() > Grid::tile_side * Grid::tile_side)
        rows = select(rows, z_curve_order(select(data.places, rows)));
    const bool is_dated = dates_ && !data.candidates.empty();
    if (is_dated) out.on_field.resize(data.rows());
    if (!data.dates.empty()) std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return data.dates[row]; });
    std::atomic<std::size_t> done = 0;
    parallel_blocks(rows.size(), 128, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(kriger_);
        std::optional<LocalDates> dated;
        if (is_dated) dated.emplace(*dates_, *timeline());
        RowForecasts forecasts;
        for (const std::size_t row : std::span(rows).subspan(begin, end - begin)) {
            job.check();
            local.move_to(data, row);
            for (std::size_t j = 0; j < out.mean.size(); ++j) {
                out.mean[j][row] = local.mean(j);
                out.sd[j][row] = local.sd(j);
            }
            std::tie(out.leader[row], out.leader_probability[row]) = local.leader();
            unsigned flags = local.distance_to_data() > kriger_.reach() ? far_from_data : 0;
            const std::vector<double>& means = forecasts.read(data.candidates, row).means;
            for (std::size_t j = 0; j < means.size(); ++j) {
                if (means[j] < seen_[j].first || means[j] > seen_[j].second) flags |= outside_training_range;
            }
            if (!data.unlike_training.empty() && data.unlike_training[row] != 0) flags |= unlike_covariates;
            if (dated && dated->is_unlike_training(data, row)) flags |= unlike_covariates;
            out.extrapolation[row] = flags;
            if (means.empty()) continue;
            Prediction& prediction = out.predictions[row];
            if (dated) {
                out.on_field[row] = dated->predict(local, forecasts, data, row);
                prediction = local.model().observed_on_field(out.on_field[row].whole(), data.log_exposure[row]);
            } else {
                prediction = local.predict(forecasts);
                prediction.location += data.log_exposure[row];
            }
            prediction = finished(kriger_.noise().widened(prediction, widening_), data, row);
            out.predicted[row] = predictive_->mean(prediction);
            out.predicted_sd[row] = predictive_->sd(prediction);
            std::tie(out.lower[row], out.upper[row]) = predictive_->interval(prediction, level_);
        }
        job.report("Predicting", static_cast<double>(done += end - begin) / rows.size());
    });
    return out;
}

}  // namespace bsps
