#pragma once

#include "core/intake/built_model.h"

namespace bsps {

/// Whether a response that is never negative is a plain measurement, an amount, or best modelled in logarithms, by
/// cross-validations of kriging. The plain measurement stands unless it expects negative values, and is then an amount.
/// Logarithms must beat that by a standard error.
struct FamilyChoice {
    /// What the user's options and candidates leave open.
    struct Allowed {
        bool amount;
        bool logs;
    };

    Family family;
    std::string reason;  ///< For the logarithms if they are taken, and else for the family.
    std::optional<double> statistic;
    std::optional<double> threshold;
    bool takes_logs = false;

    static FamilyChoice among(Allowed allowed, const std::vector<Term>& terms, const CovariateSource& source,
                              const Dataset& data, const Settings& settings, const Job& job);
};

}  // namespace bsps
