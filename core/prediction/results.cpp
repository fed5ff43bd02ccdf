#include "core/prediction/results.h"

#include <algorithm>
#include <atomic>
#include <tuple>

#include "core/base/parallel.h"
#include "core/spatial/site_graph.h"

namespace bsps {

double Results::share(std::size_t candidate, std::size_t row) const {
    double total = 0;
    for (std::size_t j = 1; j < mean.size(); ++j) total += std::abs(mean[j][row]);
    return std::abs(mean[candidate + 1][row]) / total;
}

Predictor::Predictor(std::shared_ptr<const Posterior> posterior, std::shared_ptr<const RowNoise> noise,
                     const Dataset& training, double level, double widening)
    : kriger_(std::move(posterior), std::move(noise)),
      predictive_(training.within_bounds(kriger_.noise().predictive(kriger_, training))),
      level_(level),
      widening_(widening) {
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

Results Predictor::predict(const Dataset& data, const Job& job) const {
    const std::vector<float> blank(data.rows(), static_cast<float>(missing));
    Results out;
    out.mean = out.sd = std::vector(seen_.size() + 1, blank);
    out.leader = out.leader_probability = out.extrapolation = blank;
    out.predictions.resize(data.rows());
    out.predicted = out.predicted_sd = out.lower = out.upper = std::vector<double>(data.rows(), missing);

    // Nearby rows share neighbours, so this order keeps their draws in the cache.
    std::vector<std::size_t> rows = data.usable_rows();
    if (rows.size() > Grid::tile_side * Grid::tile_side) rows = select(rows, z_curve_order(select(data.places, rows)));
    std::atomic<std::size_t> done = 0;
    parallel_blocks(rows.size(), 128, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(kriger_);
        RowForecasts forecasts;
        for (const std::size_t row : std::span(rows).subspan(begin, end - begin)) {
            job.check();
            local.move_to(data.places[row]);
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
            out.extrapolation[row] = flags;
            if (means.empty()) continue;
            Prediction& prediction = out.predictions[row] =
                kriger_.noise().widened(local.predict(forecasts), widening_);
            prediction.location += data.log_exposure[row];
            prediction.noise_variance += data.error_variance(row, prediction.location);
            if (!data.trials.empty()) prediction.trials = data.trials[row];
            out.predicted[row] = predictive_->mean(prediction);
            out.predicted_sd[row] = predictive_->sd(prediction);
            std::tie(out.lower[row], out.upper[row]) = predictive_->interval(prediction, level_);
        }
        job.report("Predicting", static_cast<double>(done += end - begin) / rows.size());
    });
    return out;
}

}  // namespace bsps
