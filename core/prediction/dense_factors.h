#pragma once

#include <Eigen/Cholesky>

#include <map>

#include "core/prediction/kriger.h"

namespace bsps {

/// The Cholesky factors of the correlations between all sites, for the dense process.
struct Kriger::DenseFactors {
    /// By kernel, then knot. Empty for kernels and at knots that no draw uses.
    std::map<Kernel, std::vector<Eigen::LLT<Eigen::MatrixXd>>> at_knot;
};

}  // namespace bsps
