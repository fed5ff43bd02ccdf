#pragma once

#include "core/intake/built_model.h"

namespace bsps {

/// Which covariates the weights of the attached candidates should follow, by forward selection in a cross-validated
/// ridge regression. The weights may first differ by district, so that a covariate gets no credit for what the surfaces
/// would find anyway.
struct WeightChoice {
    /// A covariate is taken if it lowers the loss by this share, and by two standard errors.
    static constexpr double worthwhile_gain = 0.01;

    std::vector<Term> terms;  ///< At most three, in the order in which they joined.
    double gain = 0;          ///< Of the first or, if there is none, of the best that was tried.

    /// `data` has the values of the recipe's candidates, none of which is built in.
    static WeightChoice among(const std::vector<Term>& offered, const Table& table, const Recipe& recipe,
                              const Dataset& data, const Job& job);
};

}  // namespace bsps
