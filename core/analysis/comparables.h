#pragma once

#include "core/project/run.h"

namespace bsps {

/// The other training rows that are nearest to a row, and those that are most like it, from the closest on. Each lies
/// at a place of its own. With dates, the nearest are those of the nearest date that has any.
struct Comparables {
    static constexpr std::size_t count = 5;

    Rows nearest;
    /// In the covariates of the built-in models, each by how much they lean on it. Without such models, in the
    /// candidates' values and the covariates of the weights.
    Rows similar;

    static Comparables of(const Run& run, std::size_t row);
};

}  // namespace bsps
