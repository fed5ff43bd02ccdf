#pragma once

#include <cstdint>

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// Training rows, each with one covariate taken from another row, and what the built-in models then say. They say it
/// out of fold, since a model that has seen a row leans on every covariate there, noise too.
struct Swaps {
    struct Covariate {
        std::string name;
        std::vector<double> steps;        ///< The values along its response curve, if it is a number.
        std::vector<std::string> labels;  ///< Else its commonest categories.
    };
    /// Stands for no step: the donor is a row at random.
    static constexpr std::uint32_t shuffled = ~0U;
    struct Entry {
        std::uint32_t row;
        std::uint32_t donor;
        std::uint32_t covariate;
        std::uint32_t step;
    };

    std::vector<Covariate> covariates;
    std::vector<Entry> entries;
    /// By candidate, then entry. Empty for an attached one, and missing where a model lacks the covariate.
    std::vector<std::vector<double>> means;

    /// For the covariates of the recipe's models, with no means yet.
    static Swaps plan(const Table& table, const Recipe& recipe, const Dataset& data);
};

}  // namespace bsps
