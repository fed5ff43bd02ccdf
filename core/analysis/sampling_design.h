#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/base/job.h"

namespace bsps {

/// Places with jointly normal errors, some of which can be sampled.
struct DesignProblem {
    Eigen::MatrixXf covariance;  ///< Of the errors that places share.
    Eigen::ArrayXf noise;        ///< The variance of what a sample has beside that.
    Eigen::ArrayXf weights;      ///< How much each place counts in the loss.
    std::vector<std::size_t> reachable;
    /// If these two are given, the loss is the chance of being on the wrong side of a limit, and not the variance.
    Eigen::ArrayXf scores_to_limit;  ///< How many sds it lies from each prediction.
    Eigen::ArrayXf variances;        ///< Of all that decides the side.
};

struct SamplingDesign {
    std::vector<std::size_t> chosen;
    std::vector<double> losses;  ///< With none of them, and then with each further one.
};

/// Each place in turn is the one that most lowers the expected loss, given those before it. The covariance after a
/// sample does not depend on its value, so they are chosen together, before any is taken.
SamplingDesign choose_greedily(DesignProblem problem, std::size_t count, const Job& job);

/// The chance, on average over what samples will show, of still taking a place for the wrong side of a limit. The limit
/// is `score` sds away, and the samples explain the share `explained` of the variance. It is twice Owen's T function.
double expected_misclassification(double score, double explained);

}  // namespace bsps
