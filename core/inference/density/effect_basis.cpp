#include "core/inference/density/effect_basis.h"

#include <algorithm>

namespace bsps {

/// The contrasts are Helmert's. They all have one variance, so their order and directions do not matter.
Eigen::MatrixXd effect_basis(const Problem& problem) {
    const auto candidates = static_cast<Eigen::Index>(problem.surfaces() - 1);
    Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(candidates + 1, candidates + 1);
    basis(0, site_shift) = 1;
    basis.col(site_gain).setConstant(1.0 / candidates);
    std::ranges::copy(problem.model.gain_weights, &basis(1, site_gain));
    basis(0, site_gain) = -problem.model.family->link_of_nothing;
    for (Eigen::Index k = 1; k < candidates; ++k) {
        basis.col(k + 1).segment(1, k).setConstant(1);
        basis(k + 1, k + 1) = -k;
        basis.col(k + 1).normalize();
    }
    return basis;
}

}  // namespace bsps
