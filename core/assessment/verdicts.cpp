#include "core/assessment/verdicts.h"

#include <tuple>

#include "core/assessment/curves.h"
#include "core/base/parallel.h"
#include "core/spatial/folds.h"

namespace bsps {

namespace {

/// A gain below this share of the loss is none that a user would notice.
constexpr double noticeable_gain = 0.01;
constexpr double huge_gain = 0.2;
/// Intervals that fall short by less than the first hold, and by the second do not.
constexpr double slight_shortfall = 0.02;
constexpr double clear_shortfall = 0.05;
constexpr std::size_t fewest_rows = 20;
/// Leave-one-out errors share their training rows, so the margin between two similar fits comes out far too narrow
/// unless their log scores differ by this much in all (Sivula et al., 2020). The log score of n rows falls by n / 2
/// times the share by which the squared error rises.
constexpr double least_sure_log_score = 4;

/// The synthesis's lead over a rival, as a share of the rival's loss.
struct Gain {
    Estimate overall;
    /// A lead that is huge in a few parts of the map has a wide margin, however sure it is in all of them. So each
    /// part's is also taken over the root of that part's losses, which is much as comparing root mean squared errors.
    bool in_most_parts = false;

    Answer is_there() const {
        if ((overall.value > overall.margin || in_most_parts) && overall.value > noticeable_gain / 2)
            return Answer::yes;
        return overall.value + overall.margin < noticeable_gain ? Answer::no : Answer::unclear;
    }
};

double score_of(const Forecaster& forecaster, std::span<const double> observed, Metric metric) {
    if (metric == Metric::auc) return auc(forecaster.points, observed);
    double sum = 0;
    for (std::size_t i = 0; i < observed.size(); ++i) {
        const double error = forecaster.points[i] - observed[i];
        sum += metric == Metric::mae ? std::abs(error) : square(error);
    }
    return sum / observed.size();
}

Gain gain_over(const Forecaster& rival, const Trial& trial, Metric metric, const Districts& districts) {
    const double score = score_of(rival, trial.observed, metric);
    const double loss = std::max(metric == Metric::auc ? 1 - score : score, 1e-300);
    const std::vector<double> gaps = score_gaps(trial.synthesis, rival, trial.observed, metric);
    const Estimate gap = districts.mean_of(gaps);
    Gain gain{{sense(metric) * gap.value / loss, gap.margin / loss}};
    if (metric == Metric::auc || gain.overall.value < huge_gain) return gain;
    std::vector<double> both(gaps.size());
    for (std::size_t i = 0; i < both.size(); ++i) both[i] = gaps[i] + 2 * square(rival.points[i] - trial.observed[i]);
    std::vector<double> steadied = districts.relative(std::vector<double>(gaps.size(), 1), both);
    for (std::size_t i = 0; i < gaps.size(); ++i) steadied[i] = gaps[i] * std::sqrt(steadied[i]);
    const Estimate relative = districts.mean_of(steadied);
    gain.in_most_parts = -relative.value > relative.margin;
    return gain;
}

/// The mean squared gap between the synthesis and a candidate, as a share of the candidate's squared error. A gap that
/// is unrelated to that error costs just so much. Leave-one-out finds more where the candidate interpolates: a row's
/// response is in its neighbours' values of the candidate, so their residuals point away from its own, as they would
/// not in a real refit.
double departure_from(const Forecaster& candidate, const Trial& trial) {
    return score_of(trial.synthesis, candidate.points, Metric::mse) / score_of(candidate, trial.observed, Metric::mse);
}

void judge_intervals(const Trial& trial, const Districts& districts, Verdicts& verdicts) {
    std::vector<double> held(trial.observed.size());
    parallel_blocks(held.size(), 256, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i)
            held[i] = trial.synthesis.level_to_hold(i, trial.observed[i]) <= trial.level ? 1 : 0;
    });
    Estimate& coverage = verdicts.coverage = districts.mean_of(held);
    // A few rows that were all held have no scatter, and prove little.
    coverage.margin =
        std::max(coverage.margin, normal_quantile(0.975) * std::sqrt(trial.level * (1 - trial.level) / held.size()));
    if (coverage.value < trial.level - std::max(coverage.margin, slight_shortfall)) {
        verdicts.calibrated = Answer::no;
    } else if (coverage.value - coverage.margin > trial.level - clear_shortfall) {
        verdicts.calibrated = Answer::yes;
    }
}

/// Hosmer and Lemeshow's test on ten groups, divided by how much dependence between rows inflates a variance.
void judge_chances(const Trial& trial, const Districts& districts, Verdicts& verdicts) {
    constexpr double chance_misfit = 23.2;  // the 99% point of chi-squared on ten groups
    constexpr double fewest_in_group = 10;
    const Curve curve = binned_means(trial.synthesis.points, trial.observed, 10);
    const double rows = static_cast<double>(trial.observed.size()) / curve.x.size();
    double gap = 0;
    double misfit = 0;
    for (std::size_t bin = 0; bin < curve.x.size(); ++bin) {
        gap += std::abs(curve.y[bin] - curve.x[bin]) / curve.x.size();
        misfit += rows * square(curve.y[bin] - curve.x[bin]) / (curve.x[bin] * (1 - curve.x[bin]) + 1 / rows);
    }
    std::vector<double> errors = trial.observed;
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] -= trial.synthesis.points[i];
    const double inflation =
        square(districts.mean_of(errors).margin / normal_quantile(0.975)) / (variance(errors) / errors.size());
    verdicts.miscalibration = gap;
    if (misfit > chance_misfit * inflation && gap > slight_shortfall) {
        verdicts.calibrated = Answer::no;
    } else if (rows >= fewest_in_group && gap < clear_shortfall) {
        verdicts.calibrated = Answer::yes;
    }
}

}  // namespace

Districts::Districts(std::span<const Point> places) {
    const auto wanted = static_cast<std::size_t>(std::clamp(places.size() / 3.0, 5.0, 40.0));
    Random random(0, Stream::folds);
    const Blocks blocks = Blocks::over(places, wanted, wanted, random);
    part_of_row_ = blocks.folds_of(places);
    parts_ = blocks.centres.size();
}

Estimate Districts::mean_of(std::span<const double> values) const {
    const double centre = mean(values);
    if (parts_ < 3) return {centre, infinity};
    std::vector<double> totals(parts_);
    for (std::size_t i = 0; i < values.size(); ++i) totals[part_of_row_[i]] += values[i] - centre;
    const double student = student_quantile(0.975, parts_ - 1);
    return {centre,
            student * std::sqrt(std::max(variance(totals) * parts_, variance(values) * values.size())) / values.size()};
}

std::vector<double> Districts::relative(std::vector<double> values, std::span<const double> scale) const {
    std::vector<double> totals(parts_, 1e-300);
    std::vector<double> counts(parts_);
    for (std::size_t i = 0; i < values.size(); ++i) {
        totals[part_of_row_[i]] += scale[i];
        ++counts[part_of_row_[i]];
    }
    for (std::size_t i = 0; i < values.size(); ++i) values[i] *= counts[part_of_row_[i]] / totals[part_of_row_[i]];
    return values;
}

std::vector<Point> Trial::positions() const {
    std::vector<Point> result = places;
    std::ranges::transform(dates, result.begin(), [](double date) { return Point{date, 0, 0}; });
    return result;
}

void Verdicts::withhold_approval() {
    for (Answer* answer : {&better, &weights_vary, &calibrated}) {
        if (*answer == Answer::yes) *answer = Answer::unclear;
    }
}

Verdicts judge(const Trial& trial) {
    Verdicts verdicts{.rows = trial.observed.size()};
    const Metric metric = trial.family->metrics.front();
    const Districts districts(trial.positions());
    verdicts.own_score = score_of(trial.synthesis, trial.observed, metric);
    const Metric plain_metric = metric == Metric::auc ? metric : Metric::mae;
    verdicts.plain_scores.push_back(score_of(trial.synthesis, trial.observed, plain_metric));
    for (const Forecaster& candidate : trial.candidates)
        verdicts.plain_scores.push_back(score_of(candidate, trial.observed, plain_metric));
    double worst = infinity;
    for (std::size_t j = 0; j < trial.candidates.size(); ++j) {
        const double score = score_of(trial.candidates[j], trial.observed, metric);
        if (sense(metric) * score < worst)
            std::tie(verdicts.worst_candidate, worst) = std::pair(j, sense(metric) * score);
        if (j == 0 || sense(metric) * (score - verdicts.best_score) > 0)
            std::tie(verdicts.best_candidate, verdicts.best_score) = std::pair(j, score);
    }
    const Gain gain = gain_over(trial.candidates[verdicts.best_candidate], trial, metric, districts);
    Trial of_weights = trial;
    of_weights.synthesis = trial.without_dates.value_or(trial.synthesis);
    const Gain varying = trial.constant_weights
                             ? gain_over(*trial.constant_weights, of_weights, trial.family->squared_error, districts)
                             : Gain();
    verdicts.gain_by_varying = varying.overall.value;
    if (trial.family->background) {
        verdicts.boyce = boyce_index(trial.synthesis.points, trial.observed);
    } else {
        (trial.family->classes ? judge_chances : judge_intervals)(trial, districts, verdicts);
    }
    if (verdicts.rows < fewest_rows) {
        verdicts.calibrated = Answer::unclear;
        return verdicts;
    }
    verdicts.better = gain.is_there();
    verdicts.weights_vary = varying.is_there();
    const double unsure_loss = trial.held_out ? 0 : 2 * least_sure_log_score / verdicts.rows;
    const double most_loss =
        trial.held_out ? infinity : departure_from(trial.candidates[verdicts.best_candidate], trial);
    verdicts.worse = -gain.overall.value > gain.overall.margin &&
                     std::min(-gain.overall.value, most_loss) > std::max(noticeable_gain, unsure_loss);
    if (verdicts.worse) verdicts.better = Answer::no;
    // A few huge errors widen the margin so much that they would never count as beyond chance.
    double least_error = infinity;
    for (const Forecaster& candidate : trial.candidates)
        least_error = std::fmin(least_error, score_of(candidate, trial.observed, Metric::mse));
    if (!trial.family->background)
        verdicts.error_ratio = std::sqrt(score_of(trial.synthesis, trial.observed, Metric::mse) / least_error);
    return verdicts;
}

bool is_biased(std::span<const double> predicted, std::span<const double> observed, std::span<const Point> places) {
    constexpr double share_of_total = 0.1;
    constexpr double share_of_sd = 0.2;
    std::vector<double> errors(observed.size());
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = predicted[i] - observed[i];
    const double tolerated = std::min(share_of_sd * std::sqrt(variance(observed)),
                                      std::ranges::min(observed) >= 0 ? share_of_total * mean(observed) : infinity);
    return std::abs(mean(errors)) > tolerated && std::abs(mean(errors)) > Districts(places).mean_of(errors).margin;
}

}  // namespace bsps
