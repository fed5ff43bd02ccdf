#pragma once

#include "core/prediction/results.h"

namespace bsps {

/// A fit's likelihood as least squares on the link scale, about its own predictions, as in a step of iteratively
/// reweighted least squares. Everything is by row of the data, and zero but at the training rows.
struct WorkingRows {
    std::vector<double> response;  ///< Without the exposure.
    std::vector<double> residual;
    std::vector<double> weight;  ///< The inverse of the variance of a response about its link.

    /// `links` are by row, without the exposure.
    static WorkingRows of(const Dataset& data, const std::vector<double>& links);
    static WorkingRows of(const Dataset& data, const Results& results);
};

/// The link of a prediction in the response's units. It is finite even for a chance that has rounded to 0 or 1.
double finite_link(const Link& link, double predicted);

}  // namespace bsps
