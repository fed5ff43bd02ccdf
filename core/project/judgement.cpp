#include "core/project/judgement.h"

#include <tuple>

#include "core/assessment/cutoff.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/prediction/leave_out.h"

namespace bsps {

namespace {

constexpr std::size_t most_left_out = 20'000;
constexpr std::size_t fewest_unseen_rows = 30;

Forecaster forecaster_from(std::shared_ptr<const Predictive> predictive, std::vector<Prediction> predictions) {
    Forecaster result{std::move(predictive), std::move(predictions), {}};
    for (const Prediction& prediction : result.predictions)
        result.points.push_back(result.predictive->mean(prediction));
    return result;
}

/// With no better evidence, a fit may not be surer than its candidates say that they are.
double shortfall_from_stated(const Run& run) {
    const Dataset& data = *run.data;
    const Rows rows = data.rows_with(Role::train);
    double sum = 0;
    for (const std::size_t row : rows) {
        sum -= run.results.predictions[row].noise_variance;
        for (std::size_t j = 0; j < data.candidates.size(); ++j)
            sum += square(run.results.mean[j + 1][row]) * data.candidates[j].variance[row];
    }
    return std::max(sum / rows.size(), 0.0);
}

/// Widens predictions by what held-out rows call for, and returns that variance. Each half of the rows is widened by
/// what the other half calls for, so that no row's score rests on its own response.
double widen_by_halves(Forecaster& forecaster, const Trial& trial) {
    std::array<Rows, 2> halves;
    const Rows order = z_curve_order(trial.places);
    for (std::size_t k = 0; k < order.size(); ++k) halves.at(k % 2).push_back(order[k]);
    const std::array widths{needed_widening(forecaster, trial, halves[1]),
                            needed_widening(forecaster, trial, halves[0])};
    for (std::size_t half = 0; half < 2; ++half) {
        for (const std::size_t row : halves.at(half)) forecaster.predictions[row].noise_variance += widths.at(half);
    }
    forecaster = forecaster_from(forecaster.predictive, forecaster.predictions);
    return mean(widths);
}

double allow_for_seen_rows(Run& run, Trial& trial, bool held_out) {
    const double stated = shortfall_from_stated(run);
    Forecaster widened = trial.synthesis;
    double typical = 0;
    for (const Prediction& prediction : widened.predictions)
        typical += prediction.variance() / widened.predictions.size();
    const double learnt = held_out && trial.observed.size() >= fewest_unseen_rows ? widen_by_halves(widened, trial) : 0;
    // Rows that the candidate saw too are predicted as well as the training rows, and call for next to nothing.
    run.widths_from_unseen_rows = learnt > typical / 2;
    if (run.widths_from_unseen_rows) {
        trial.synthesis = std::move(widened);
        if (trial.constant_weights) widen_by_halves(*trial.constant_weights, trial);
        return learnt;
    }
    for (Forecaster* each : {&trial.synthesis, trial.constant_weights ? &*trial.constant_weights : nullptr}) {
        if (each == nullptr) continue;
        for (Prediction& prediction : each->predictions) prediction.noise_variance += stated;
        *each = forecaster_from(each->predictive, each->predictions);
    }
    return stated;
}

Evaluation score_held_out(const Run& run, const Rows& rows, const Trial& trial) {
    const Dataset& data = *run.data;
    const Observations training = data.observations(data.rows_with(Role::train));
    Observations test = data.observations(rows);
    test.response = trial.observed;
    Contest contest{training, test, data.names, {}, trial.level, nullptr, run.cutoff};
    for (const auto& model : run.models) contest.bic.push_back(model->fit.bic);
    Evaluation result = evaluate(contest, trial.synthesis);
    if (trial.constant_weights) {
        result.table.push_back({"constant_weights", Entrant::ensemble,
                                score(*trial.constant_weights, trial.observed, trial.family, trial.level)});
        score_cutoff(run.constant_weights.cutoff, trial.constant_weights->points, trial.observed,
                     result.table.back().scores);
        result.forecasters.push_back(*trial.constant_weights);
    }
    return result;
}

void warn_of_bias(Run& run, const Trial& trial, bool held_out) {
    const auto check = [&](std::span<const double> predicted, std::span<const double> observed,
                           std::span<const Point> places, const char* message) {
        if (!is_biased(predicted, observed, places)) return false;
        run.warnings.push_back(
            {Warning::biased_predictions, say(message, readable(mean(predicted)), readable(mean(observed)))});
        return true;
    };
    const Rows training = run.data->rows_with(Role::train);
    if (!check(select(run.results.predicted, training), select(run.data->observed, training),
               select(run.data->places, training),
               "The predictions do not add up to what was observed: over the training rows their mean is {}, against "
               "{}.") &&
        held_out)
        check(
            trial.synthesis.points, trial.observed, trial.places,
            "The predictions do not add up to what was observed: over the held-out rows their mean is {}, against {}.");
}

}  // namespace

bool has_in_sample_candidate(const Notices& warnings) {
    return std::ranges::count(warnings, Warning::in_sample_candidate, &Notice::code) > 0;
}

Rows judged_rows(const Dataset& data) {
    if (Rows test = data.rows_with(Role::test); !test.empty()) return test;
    Rows training = data.rows_with(Role::train);
    if (training.size() <= most_left_out) return training;
    return select(training,
                  select(z_curve_order(select(data.places, training)), spread_indices(training.size(), most_left_out)));
}

std::vector<Prediction> honest_predictions(const Kriger& kriger, const Dataset& data) {
    const Rows rows = judged_rows(data);
    std::vector<Prediction> result(rows.size());
    const Observations known{.weight = data.family->row_weights(select(data.observed, rows), data.trials_at(rows))};
    std::optional<FittedLinks> links;
    if (data.roles[rows.front()] == Role::train)
        links.emplace(kriger, select(data.places, data.rows_with(Role::train)));
    parallel_blocks(rows.size(), 512, [&](std::size_t begin, std::size_t end) {
        LocalPosterior local(kriger);
        std::vector<double> means(data.candidates.size());
        std::vector<double> variances(means.size());
        for (std::size_t k = begin; k < end; ++k) {
            const std::size_t row = rows[k];
            for (std::size_t j = 0; j < means.size(); ++j)
                std::tie(means[j], variances[j]) =
                    std::pair(data.candidates[j].mean[row], data.candidates[j].variance[row]);
            local.move_to(data.places[row]);
            result[k] = local.predict(means, variances);
            result[k].location += data.log_exposure[row];
            if (!data.trials.empty()) result[k].trials = data.trials[row];
            if (!links) continue;
            const auto [fitted, own] = links->at(data.places[row], local, means, result[k]);
            result[k] = leave_out(fitted, own, data.modelled(row), known.weight_of(k), local.row_power(result[k]),
                                  data.family, kriger.mean_hyper());
        }
    });
    return result;
}

double judge_run(Run& run) {
    const Dataset& data = *run.data;
    const Rows rows = judged_rows(data);
    const bool held_out = data.roles[rows.front()] == Role::test;
    Trial trial{.family = data.family,
                .places = select(data.places, rows),
                .observed = select(data.observed, rows),
                .synthesis = forecaster_from(run.predictor->predictive(),
                                             held_out ? select(run.results.predictions, rows)
                                                      : honest_predictions(run.predictor->kriger(), data)),
                .level = run.settings.level};
    for (const Forecasts& candidate : data.candidates)
        trial.candidates.push_back(forecaster_of(candidate.subset(rows), select(data.log_exposure, rows), data.family,
                                                 data.link(), data.trials_at(rows)));
    if (const ConstantWeights& rival = run.constant_weights; rival.predictions.size() == rows.size())
        trial.constant_weights =
            forecaster_from(data.family->predictive(data.link(), rival.tail, rival.noise), rival.predictions);

    const bool seen = has_in_sample_candidate(data.warnings);
    // Where variances count in full, they hold the intervals open themselves.
    const double widening =
        seen && !run.posterior->variance_floors.empty() ? allow_for_seen_rows(run, trial, held_out) : 0;
    if (held_out) run.evaluation = score_held_out(run, rows, trial);
    Verdicts& verdicts = run.verdicts = judge(trial);
    if (seen && verdicts.better == Answer::yes) verdicts.better = Answer::unclear;
    if (seen && verdicts.calibrated == Answer::yes && !run.widths_from_unseen_rows)
        verdicts.calibrated = Answer::unclear;

    if (!data.family->background) warn_of_bias(run, trial, held_out);
    if (verdicts.worse)
        notify(run.warnings, Warning::worse_than_candidate,
               "The candidate \"{}\" does better alone than the combination does.",
               data.names[verdicts.best_candidate]);
    return widening;
}

}  // namespace bsps
