#pragma once

#include <string>
#include <vector>

#include "core/assessment/metrics.h"
#include "core/model/observations.h"

namespace bsps {

enum class Entrant : std::uint8_t { synthesis, candidate, ensemble };
template <>
struct Names<Entrant> {
    static constexpr std::array list{"bsps", "candidates", "ensembles"};
};

/// One row of a score table.
struct ScoreLine {
    std::string name;
    Entrant kind = Entrant::synthesis;
    Scores scores;

    /// For people: "Combined", "Super learner", or the candidate's name.
    std::string label() const;
};
using ScoreTable = std::vector<ScoreLine>;

/// Each line's mean over tables of the same lines.
ScoreTable mean_table(const std::vector<ScoreTable>& tables);

/// The synthesis, each candidate and each ensemble on the same held-out rows, in that order.
struct Evaluation {
    std::vector<double> observed;
    std::vector<Forecaster> forecasters;
    ScoreTable table;
};

struct Contest {
    const Observations& training;
    const Observations& test;  ///< Its response is in the user's units.
    const std::vector<std::string>& names;
    std::vector<double> bic;
    double level = 0.95;
    const Observations* out_of_fold = nullptr;  ///< For the super learner, if the training values are in-sample.
    double cutoff = missing;                    ///< Of the synthesis, for two classes.
};

Evaluation evaluate(const Contest& contest, Forecaster synthesis);

/// A candidate as a forecaster in the response's units. A count is Poisson about its rate.
Forecaster forecaster_of(const Forecasts& forecasts, const std::vector<double>& log_exposure, Family family,
                         const Link& link, const std::vector<double>& trials = {});

}  // namespace bsps
