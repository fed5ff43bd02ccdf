#pragma once

#include "core/inference/problem.h"

namespace bsps {

/// The rows of one date err together, so the weights of a fit that takes them for independent partly follow the chance
/// of a few dates' weather. This is that part. docs/explanation/dates.md has the formulas.
struct ChanceWeights {
    /// By candidate of the input, how far chance has moved its weight over the whole map. They add up to zero.
    std::vector<double> shares;
    double of_variation = 0;  ///< The share of the weights' variation over the map that is chance.
    /// By source row, the part of its date's field that mimics both, in scaled units.
    std::vector<float> parts;

    /// `pilot` is a problem of a measurement whose `start` is a fit, and `dates` are by source row. Empty if the
    /// problem has one candidate, one date, or no site with several rows.
    static ChanceWeights of(const Problem& pilot, const std::vector<double>& dates, const Job& job);
    /// Takes the parts out of the responses.
    void remove_from(Problem& problem) const;
};

}  // namespace bsps
