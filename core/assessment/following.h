#pragma once

#include "core/assessment/verdicts.h"
#include "core/assessment/working_rows.h"

namespace bsps {

/// Whether the weights follow one of their covariates, by how much its terms move the rows' links.
struct Following {
    /// It is `yes` from this many posterior sds on. The direction is the fit's own, so two would be too few.
    static constexpr double least_sds = 3;
    /// Of the loss. It is `yes` only above half of this, and `no` if it is surely below it.
    static constexpr double noticeable = 0.01;

    Answer answer = Answer::unclear;
    double size = missing;  ///< The mean square of that move, as a share of the noise's variance.
    double sds = missing;   ///< The move's posterior mean over its sd, along itself.
};

/// For each of the dataset's weight covariates.
std::vector<Following> judge_following(const Posterior& posterior, const Dataset& data, const WorkingRows& working);

}  // namespace bsps
