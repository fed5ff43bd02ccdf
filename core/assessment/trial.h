#pragma once

#include "core/assessment/verdicts.h"
#include "core/prediction/results.h"

namespace bsps {

/// What the same model with constant weights predicts for the rows that a run is judged on.
struct ConstantWeights {
    std::vector<Prediction> predictions;  ///< Empty if it was not fitted.
    double tail = 0;
    double cutoff = missing;
};

/// What dated rows put to the test: a map between the stations, gaps at them, or dates that have no readings.
enum class TestedOn : std::uint8_t { new_places, gaps, other_dates, later_dates };
template <>
struct Names<TestedOn> {
    static constexpr std::array list{"new_places", "gaps", "other_dates", "later_dates"};
};

/// That of most of the held-out rows. With none, each station is left out in turn.
TestedOn question_of(const Dataset& data, const Timeline& timeline);

/// The rows that a fit is judged on: those held out or, if there are none, up to 20,000 training rows.
std::vector<std::size_t> judged_rows(const Dataset& data);
/// A posterior's predictions of those rows, none of which knows its own response.
std::vector<Prediction> honest_predictions(const Kriger& kriger, const Dataset& data);

/// Those of the synthesis, the candidates and the rival. `results` are the predictor's for `data`.
Trial trial_of(const Dataset& data, const Predictor& predictor, const Results& results, const ConstantWeights& rival,
               double level);

}  // namespace bsps
