#pragma once

#include <Eigen/Core>

#include "core/inference/problem.h"

namespace bsps {

/// A site's random effects, and a covariate's term, each have as many independent parts as there are surfaces: a shift,
/// a gain, and orthonormal contrasts between the candidates. Column k says what part k adds to each surface.
Eigen::MatrixXd effect_basis(const Problem& problem);

inline SiteEffect kind_of_effect(std::size_t part) {
    return static_cast<SiteEffect>(std::min<std::size_t>(part, site_shares));
}

}  // namespace bsps
