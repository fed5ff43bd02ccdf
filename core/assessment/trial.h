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

/// The rows that a fit is judged on: those held out or, if there are none, up to 20,000 training rows.
std::vector<std::size_t> judged_rows(const Dataset& data);
/// A posterior's predictions of those rows, none of which knows its own response.
std::vector<Prediction> honest_predictions(const Kriger& kriger, const Dataset& data);

/// Those of the synthesis, the candidates and the rival. `results` are the predictor's for `data`.
Trial trial_of(const Dataset& data, const Predictor& predictor, const Results& results, const ConstantWeights& rival,
               double level);

}  // namespace bsps
