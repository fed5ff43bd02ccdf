#pragma once

#include "core/base/random.h"
#include "core/candidates/learner.h"

/// The data-generating processes of the paper's section 4.
namespace bsps {

struct Simulation {
    Frame frame;
    std::vector<double> response;
    Rows training;
    Rows test;

    Sample sample(const Frame& covariates, const Rows& rows) const;
};

/// Section 4.1: another quadratic in two covariates on each half of the square. 300 training and 200 test rows.
Simulation simulate_two_regions(Random& random);

/// Section 4.2, scenario 1 or 2, with at least five covariates. 300 training and 100 test rows.
/// Sites lie on [-1, 1]² and the spatial effect has variance 1, which is what the paper's tables fit.
Simulation simulate_comparison(std::size_t scenario, std::size_t covariates, Random& random);

}  // namespace bsps
