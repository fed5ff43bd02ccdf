#pragma once

#include <optional>
#include <vector>

#include "core/intake/built_model.h"

namespace bsps {

/// Which built-in models to blend, by forward selection on out-of-fold predictions.
struct CandidateChoice {
    struct Partner {
        Formula formula;
        double gain = 0;  ///< The share that it took off the deviance.
    };

    std::vector<Partner> partners;  ///< Of the first model: one or two, in the order in which they joined.
    std::vector<Formula> left_out;
    /// A model joins the others if it gains more than this: 1 / n for n tested rows, as one free weight would on
    /// average.
    double gain_by_chance = 0;
    std::optional<Kernel> kernel;  ///< That the first model found likeliest.

    /// The first of `pool` is always taken. The second is its partner if none is worthwhile, since there must be
    /// weights to map. `shared_dates` is as for `trial_rows`.
    static CandidateChoice among(const std::vector<Formula>& pool, const CovariateSource& source, const Dataset& data,
                                 const Settings& settings, const Job& job);
};

}  // namespace bsps
