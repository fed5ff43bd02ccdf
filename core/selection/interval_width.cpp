#include "core/selection/interval_width.h"

#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t fewest_unseen_rows = 30;
/// Rows that the candidate saw too call for next to nothing, and unseen ones for more than this share of the variance.
constexpr double least_unseen_share = 0.5;

double typical_variance(const std::vector<Prediction>& predictions) {
    double typical = 1e-12;
    for (const Prediction& prediction : predictions) typical += prediction.variance() / predictions.size();
    return typical;
}

/// With no better evidence, a fit may not be surer than its candidates say that they are.
double shortfall_from_stated(const Dataset& data, const Results& results) {
    const std::vector<std::size_t> rows = data.rows_with(Role::train);
    double sum = 0;
    for (const std::size_t row : rows) {
        sum -= results.predictions[row].noise_variance;
        for (std::size_t j = 0; j < data.candidates.size(); ++j)
            sum += square(results.mean[j + 1][row]) * data.candidates[j].variance[row];
    }
    return std::max(sum / rows.size(), 0.0);
}

/// The variance at which the intervals of these rows hold the trial's level or, for two classes, at which the
/// probabilities have the best Brier score.
double needed_widening(const Forecaster& forecaster, const Trial& trial, const std::vector<std::size_t>& rows,
                       const RowNoise& noise) {
    const std::vector<std::size_t> used = select(rows, spread_indices(rows.size(), 2000));
    Forecaster wider{forecaster.predictive, select(forecaster.predictions, used), {}};
    const std::vector<double> observed = select(trial.observed, used);
    const double typical = typical_variance(wider.predictions);
    const auto loss = [&](double added) {
        double sum = 0;
        for (std::size_t k = 0; k < used.size(); ++k) {
            wider.predictions[k] = noise.widened(forecaster.predictions[used[k]], added);
            sum += trial.family->classes ? square(wider.predictive->mean(wider.predictions[k]) - observed[k])
                                         : static_cast<double>(wider.level_to_hold(k, observed[k]) > trial.level);
        }
        return sum / used.size();
    };
    // Upwards by a twentieth in sd at a time.
    constexpr int most_steps = 250;
    double added = 0;
    double current = loss(0);
    for (int step = 0; step < most_steps; ++step) {
        const double next = 1.1 * added + 0.1 * typical;
        const double then = loss(next);
        if (!(trial.family->classes ? then < current : current > 1 - trial.level)) break;
        added = next;
        current = then;
    }
    return added;
}

/// Each row gets the variance of the half that it is in.
Forecaster widened(const Forecaster& forecaster, const std::array<std::vector<std::size_t>, 2>& halves,
                   std::array<double, 2> variances, const RowNoise& noise) {
    std::vector<Prediction> predictions = forecaster.predictions;
    for (std::size_t half = 0; half < 2; ++half) {
        for (const std::size_t row : halves.at(half))
            predictions[row] = noise.widened(predictions[row], variances.at(half));
    }
    return Forecaster::of(forecaster.predictive, predictions);
}

}  // namespace

IntervalWidth choose_interval_width(Trial trial, const Dataset& data, const Results& results, const RowNoise& noise) {
    std::array<std::vector<std::size_t>, 2> halves;
    const std::vector<std::size_t> order = z_curve_order(trial.places);
    for (std::size_t k = 0; k < order.size(); ++k) halves.at(k % 2).push_back(order[k]);
    // Each half is widened by what the other calls for.
    const auto called_for = [&](const Forecaster& forecaster) {
        return std::array{needed_widening(forecaster, trial, halves[1], noise),
                          needed_widening(forecaster, trial, halves[0], noise)};
    };
    const bool testable = trial.held_out && trial.observed.size() >= fewest_unseen_rows;
    std::array variances = testable ? called_for(trial.synthesis) : std::array{missing, missing};
    const double share = mean(variances) / typical_variance(trial.synthesis.predictions);
    const bool unseen = share > least_unseen_share;
    if (!unseen) variances.fill(shortfall_from_stated(data, results));
    trial.synthesis = widened(trial.synthesis, halves, variances, noise);
    if (std::optional<Forecaster>& rival = trial.constant_weights)
        rival = widened(*rival, halves, unseen ? called_for(*rival) : variances, noise);
    const char* reason = unseen ? "A candidate has seen the training rows, and the held-out rows need far wider "
                                  "intervals, so they set the width."
                                : "A candidate has seen the training rows, so the intervals are at least as wide as "
                                  "the stated variances imply.";
    return {mean(variances),
            unseen,
            std::move(trial),
            {"interval_width", share, least_unseen_share, unseen ? "held_out_rows" : "stated_variances", reason}};
}

}  // namespace bsps
