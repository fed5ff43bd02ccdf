#include "core/assessment/judgement.h"

#include "core/assessment/cutoff.h"
#include "core/base/text.h"

namespace bsps {
namespace {

/// Predictions are wild beyond this many ranges from the responses, or at this multiple of a candidate's typical error.
constexpr double wild_ranges = 2;
constexpr double wild_error_ratio = 1.3;

Evaluation score_held_out(const Dataset& data, const Trial& trial, const ScoringInputs& inputs) {
    const Observations training = data.observations(data.rows_with(Role::train));
    Observations test = data.observations(data.rows_with(Role::test));
    test.response = trial.observed;
    Evaluation result =
        evaluate({training, test, data.names, inputs.bic, trial.level, nullptr, inputs.cutoff}, trial.synthesis);
    if (const std::optional<Forecaster>& plain = trial.without_dates) {
        result.table.push_back(
            {"without_dates", Entrant::ensemble, score(*plain, trial.observed, trial.family, trial.level)});
        result.forecasters.push_back(*plain);
    }
    if (const std::optional<Forecaster>& rival = trial.constant_weights) {
        result.table.push_back(
            {"constant_weights", Entrant::ensemble, score(*rival, trial.observed, trial.family, trial.level)});
        score_cutoff(inputs.constant_weights_cutoff, rival->points, trial.observed, result.table.back().scores);
        result.forecasters.push_back(*rival);
    }
    return result;
}

void warn_of_bias(const Dataset& data, const Results& results, const Trial& trial, Notices& warnings) {
    const std::vector<std::size_t> training = data.rows_with(Role::train);
    const std::vector<double> predicted = select(results.predicted, training);
    const std::vector<double> observed = select(data.observed, training);
    if (is_biased(predicted, observed, select(data.places, training))) {
        notify(
            warnings, Warning::biased_predictions,
            "The predictions do not add up to what was observed: over the training rows their mean is {}, against {}.",
            readable(mean(predicted)), readable(mean(observed)));
    } else if (trial.held_out && is_biased(trial.synthesis.points, trial.observed, trial.positions())) {
        notify(
            warnings, Warning::biased_predictions,
            "The predictions do not add up to what was observed: over the held-out rows their mean is {}, against {}.",
            readable(mean(trial.synthesis.points)), readable(mean(trial.observed)));
    }
}

}  // namespace

Judgement judge_fit(const Dataset& data, const Results& results, const Trial& trial, const ScoringInputs& inputs) {
    Judgement result{.verdicts = judge(trial)};
    auto& [evaluation, verdicts, warnings] = result;
    if (trial.held_out) evaluation = score_held_out(data, trial, inputs);
    if (warns_of(data.warnings, Warning::in_sample_candidate)) {
        if (verdicts.better == Answer::yes) verdicts.better = Answer::unclear;
        if (verdicts.calibrated == Answer::yes && !inputs.widths_from_unseen_rows)
            verdicts.calibrated = Answer::unclear;
    }
    if (!data.family->background) warn_of_bias(data, results, trial, warnings);
    if (verdicts.worse)
        notify(warnings, Warning::worse_than_candidate,
               "The candidate \"{}\" does better alone than the combination does.",
               data.names[verdicts.best_candidate]);
    if (verdicts.error_ratio > wild_error_ratio) {
        notify(warnings, Warning::wild_predictions,
               "The root mean squared error is {} times that of the best candidate alone, so the combination is not to "
               "be trusted.",
               readable(verdicts.error_ratio));
        verdicts.withhold_approval();
    }
    if (trial.held_out && !data.family->classes && verdicts.calibrated == Answer::no)
        notify(warnings, Warning::narrow_intervals,
               "The {} intervals hold only {} of the held-out values, so they are too narrow for places like those.",
               percent(trial.level), percent(verdicts.coverage.value));
    return result;
}

Notices check_predictions(const Predictor& predictor, const Dataset& rows, const Results& results) {
    if (results.predicted.empty() || rows.candidates.empty()) return {};
    const auto [least, most] = predictor.response_range();
    const double margin = wild_ranges * (most - least);
    const auto rate_at = [&](std::size_t row) { return results.predicted[row] / std::exp(rows.log_exposure[row]); };
    std::vector<std::size_t> wild = rows.usable_rows();
    std::erase_if(wild,
                  [&](std::size_t row) { return rate_at(row) >= least - margin && rate_at(row) <= most + margin; });
    if (wild.empty()) return {};
    const int digits = digits_for_range(least, most);
    return {{Warning::wild_predictions,
             say("Some predictions lie far beyond the data, such as {} where the responses "
                 "run from {} to {}. Do not rely on them, and check the candidates there.",
                 readable(rate_at(wild.front()), digits), readable(least, digits), readable(most, digits))}};
}

}  // namespace bsps
