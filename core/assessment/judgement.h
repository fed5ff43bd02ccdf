#pragma once

#include <optional>

#include "core/assessment/evaluation.h"
#include "core/assessment/trial.h"

namespace bsps {

/// What the rival ensembles and the cutoffs need beside the trial.
struct ScoringInputs {
    std::vector<double> bic;  ///< Of the built-in candidates.
    double cutoff = missing;
    double constant_weights_cutoff = missing;
    bool widths_from_unseen_rows = false;
};

struct Judgement {
    std::optional<Evaluation> evaluation;  ///< If rows were held out.
    Verdicts verdicts;
    Notices warnings;
};

/// Scores a fit, reaches its verdicts, and finds the warnings that follow from them.
Judgement judge_fit(const Dataset& data, const Results& results, const Trial& trial, const ScoringInputs& inputs);

/// Warns if a prediction of `rows` is not finite, or lies beyond the training responses by more than twice their range.
/// Both are taken per unit of exposure.
Notices check_predictions(const Predictor& predictor, const Dataset& rows, const Results& results);

}  // namespace bsps
