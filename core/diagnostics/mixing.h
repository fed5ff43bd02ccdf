#pragma once

#include <vector>

namespace bsps {

/// The draws of one quantity: chains of equal length.
using Chains = std::vector<std::vector<double>>;

/// How well chains have mixed, as defined by Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).
struct Mixing {
    double rhat;  ///< Rank-normalised split R-hat: the larger of the bulk and the folded one.
    double ess;   ///< Bulk effective sample size.
};

/// Measures many quantities with the same number of draws, sharing the table of normal scores between them.
class MixingMeter {
public:
    MixingMeter(std::size_t chains, std::size_t draws);

    /// Both figures are missing for constant draws, or for fewer than six draws a chain.
    Mixing measure(const Chains& chains) const;

private:
    std::vector<double> normal_scores(const std::vector<double>& values) const;

    std::size_t half_;                   ///< The length of a split chain.
    std::vector<double> score_of_rank_;  ///< By twice the zero-based rank, since ties share a mean rank.
};

}  // namespace bsps
