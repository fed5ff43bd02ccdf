#pragma once

#include "core/assessment/trial.h"

namespace bsps {

struct IntervalWidth {
    double added_variance = 0;  ///< On the link scale, for every prediction.
    bool from_unseen_rows = false;
    Trial trial;  ///< Widened so that no row's score rests on its own response.
    Decision decision;
};

/// A candidate that has seen the training rows makes the fit too sure. If the held-out rows need much wider intervals,
/// it has not seen those, and they set the width. This is the one use of held-out responses outside scores. Otherwise
/// the intervals are kept as wide as the stated variances imply.
IntervalWidth choose_interval_width(Trial trial, const Dataset& data, const Results& results, const RowNoise& noise);

}  // namespace bsps
