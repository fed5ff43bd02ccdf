#pragma once

#include "core/model/nngp.h"

namespace bsps {

/// The first sites of a graph, which carry the weights for all. At each of the other, fine sites, a row's likelihood
/// sees the weights kriged from its nearest coarse sites, its parents, and the variance that those leave as more
/// noise (Finley, Sang, Banerjee and Gelfand, 2009). The intercept has a value of its own everywhere.
struct CoarseSites {
    static constexpr std::size_t parents = 4;

    std::size_t count = 0;
    std::size_t knot = 0;               ///< Of the range at which the weights are kriged, whatever their own.
    std::vector<std::uint32_t> parent;  ///< By fine site, the nearest first.
    std::vector<float> weight;          ///< Likewise.
    std::vector<float> unexplained;  ///< By fine site: the share of the variance that its parents leave at that range.
    double range = 0;                ///< The knot's.
    double mean_unexplained = 0;

    /// What `unexplained` is multiplied by at another range, and the slope of that. It is in proportion to 1 / range
    /// while the product is small, and keeps that below 1.
    std::pair<double, double> roughness(double own_range) const;
};

/// More coarse sites than this share would save too little, so that all had better be coarse.
inline constexpr double most_coarse_share = 0.75;
inline bool are_most_sites(std::size_t coarse, std::size_t sites) {
    return coarse > most_coarse_share * sites;
}

/// Takes whole levels of the graph until it has `wanted` sites. If those would be most sites, it takes all.
CoarseSites choose_coarse_sites(const Nngp& process, std::size_t wanted, const Job& job = {});

}  // namespace bsps
