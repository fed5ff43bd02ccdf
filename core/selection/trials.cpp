#include "core/selection/trials.h"

#include <algorithm>

#include "core/assessment/evaluation.h"

namespace bsps {
namespace {

constexpr std::size_t most_trial_rows = 500;

}  // namespace

KrigingTrial KrigingTrial::of(const std::vector<Term>& terms, const CovariateSource& source, const Dataset& data,
                              const Settings& settings, const Job& job) {
    BuiltModel model;
    Frame frame;
    Notices ignored;
    const Sample all =
        model.set_up({.kind = learners::kriging(), .terms = terms}, source, data, settings, frame, ignored);
    Sample sample = all.subset(spread_indices(all.size(), most_trial_rows));
    // Every seed must come to the same choice.
    sample.seed = 1;
    sample.folding = Folding::places;
    sample.kernel = sample.kernel.value_or(Kernel::matern32);
    KrigingTrial trial{sample.rows, {}};
    CrossFit::of(learners::kriging(), sample, 0, trial.forecasts, job);
    return trial;
}

Forecaster KrigingTrial::as_stated(const Dataset& data) const {
    return forecaster_of(forecasts, select(data.log_exposure, rows), data.family, data.link(), data.trials_at(rows));
}

Forecaster KrigingTrial::as_amount(const Dataset& data) const {
    const std::vector<double> observed = select(data.observed, rows);
    std::vector<Prediction> predictions;
    double errors = 0;
    double variances = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const double expected = std::max(forecasts.mean[i], 0.1 * mean(observed));  // the family's own knee
        predictions.push_back({.location = expected, .noise_variance = std::pow(expected, 1.5)});
        errors += square(observed[i] - expected);
        variances += predictions.back().noise_variance;
    }
    for (Prediction& prediction : predictions) prediction.noise_variance *= errors / variances;
    return Forecaster::of(families::amount()->predictive(identity_link(), 0), predictions);
}

std::vector<double> log_scores(const Forecaster& forecaster, const Dataset& data, const Rows& rows) {
    constexpr double least_probability = 1e-7;  // or one wild row would decide
    const double spread = std::sqrt(variance(select(data.observed, rows)));
    std::vector<double> scores;
    for (std::size_t i = 0; i < rows.size(); ++i) {
        const auto at_most = [&](double value) { return forecaster.predictive->cdf(forecaster.predictions[i], value); };
        const double observed = data.observed[rows[i]];
        const double step = std::min(observed, spread) / 200;
        const Censored limit = data.censored.empty() ? Censored() : data.censored[rows[i]];
        double probability = at_most(observed + step) - at_most(observed - step);
        if (limit.side != 0) probability = limit.side < 0 ? at_most(limit.limit) : 1 - at_most(limit.limit);
        scores.push_back(-std::log(probability + least_probability));
    }
    return scores;
}

std::vector<double> squared_errors(const Forecaster& forecaster, std::span<const double> observed) {
    std::vector<double> errors(observed.size());
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = square(forecaster.points[i] - observed[i]);
    return errors;
}

Difference gain_of(const std::vector<double>& challenger, const std::vector<double>& incumbent) {
    std::vector<double> gains(incumbent.size());
    for (std::size_t i = 0; i < gains.size(); ++i) gains[i] = incumbent[i] - challenger[i];
    return {mean(gains), std::sqrt(variance(gains) / gains.size())};
}

}  // namespace bsps
