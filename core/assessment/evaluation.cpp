#include "core/assessment/evaluation.h"

#include <map>

#include "core/assessment/cutoff.h"
#include "core/assessment/ensembles.h"
#include "core/base/language.h"
#include "core/base/parallel.h"

namespace bsps {

std::string ScoreLine::label() const {
    static const std::map<std::string, std::string> labels{{"bsps", "Combined"},
                                                           {"bsps_ad1", "BSPS-ad1"},
                                                           {"bsps_ad2", "BSPS-ad2"},
                                                           {"bsps_vb", "BSPS-VB"},
                                                           {"bsps_out_of_fold", "BSPS, out-of-fold"},
                                                           {"bsps_particles", "BSPS, particles"},
                                                           {"bsps_particle_moments", "BSPS, their moments"},
                                                           {"average", "Simple average"},
                                                           {"bates_granger", "Bates–Granger"},
                                                           {"bma", "Model averaging"},
                                                           {"constant_weights", "Constant weights"},
                                                           {"without_dates", "Without the dates"},
                                                           {"super_learner", "Super learner"}};
    return kind != Entrant::candidate && labels.contains(name) ? say(labels.at(name)) : name;
}

ScoreTable mean_table(const std::vector<ScoreTable>& tables) {
    ScoreTable result;
    // A line that the first table lacks comes after the one that it follows in its own.
    for (const ScoreTable& table : tables) {
        auto next = result.begin();
        for (const ScoreLine& line : table) {
            const auto is_it = [&](const ScoreLine& other) {
                return other.kind == line.kind && other.name == line.name;
            };
            const auto found = std::ranges::find_if(result, is_it);
            next = (found != result.end() ? found : result.insert(next, line)) + 1;
        }
    }
    for (ScoreLine& line : result) {
        for (std::size_t metric = 0; metric < line.scores.values.size(); ++metric) {
            std::vector<double> values;
            for (const ScoreTable& table : tables) {
                for (const ScoreLine& other : table) {
                    if (other.kind == line.kind && other.name == line.name)
                        values.push_back(other.scores.values[metric]);
                }
            }
            line.scores.values[metric] = mean(values);
        }
    }
    return result;
}

Forecaster forecaster_of(const Forecasts& forecasts, const std::vector<double>& log_exposure, Family family,
                         const Link& link, const std::vector<double>& trials) {
    Forecaster result{family->predictive(link, 0), {}, {}};
    for (std::size_t i = 0; i < forecasts.mean.size(); ++i) {
        result.predictions.push_back(
            {forecasts.mean[i] + log_exposure[i], forecasts.variance[i], 0, trials.empty() ? 0 : trials[i]});
        result.points.push_back(result.predictive->stated(result.predictions.back()));
    }
    return result;
}

Evaluation evaluate(const Contest& contest, Forecaster synthesis) {
    const Observations& training = contest.training;
    const Observations& test = contest.test;
    const Link& link = synthesis.predictive->link();
    std::vector<Ensemble> ensembles = fit_ensembles(training, contest.bic);
    if (contest.out_of_fold != nullptr) ensembles.back() = fit_ensembles(*contest.out_of_fold, contest.bic).back();

    const std::size_t candidates = contest.names.size();
    Evaluation result{test.response, {}, {}};
    result.table.resize(1 + candidates + ensembles.size());
    result.forecasters.resize(result.table.size());
    const auto enter = [&](std::size_t place, const std::string& name, Entrant kind, Forecaster forecaster,
                           double cutoff) {
        result.table[place] = {name, kind, score(forecaster, result.observed, test.family, contest.level)};
        score_cutoff(cutoff, forecaster.points, result.observed, result.table[place].scores);
        result.forecasters[place] = std::move(forecaster);
    };
    const auto held_out = [&](const Forecasts& forecasts) {
        return forecaster_of(forecasts, test.log_exposure, test.family, link, test.weight);
    };
    const auto cutoff_of = [&](const Forecasts& trained) {
        return training.family->classes
                   ? best_cutoff(forecaster_of(trained, training.log_exposure, training.family, link).points,
                                 training.response)
                   : missing;
    };
    enter(0, "bsps", Entrant::synthesis, std::move(synthesis), contest.cutoff);
    parallel_each(candidates + ensembles.size(), [&](std::size_t j) {
        if (j < candidates) {
            enter(1 + j, contest.names[j], Entrant::candidate, held_out(test.candidates[j]),
                  cutoff_of(training.candidates[j]));
            return;
        }
        const Ensemble& ensemble = ensembles[j - candidates];
        enter(1 + j, ensemble.name, Entrant::ensemble, held_out(ensemble.combine(test.candidates)),
              cutoff_of(ensemble.combine(training.candidates)));
    });
    return result;
}

}  // namespace bsps
