#pragma once

#include <span>

#include "core/inference/problem.h"

namespace bsps {

/// How far leaving out the fine sites may move a weight, in posterior sds. The first-order correction of the draws then
/// recovers most of it.
inline constexpr double tolerated_shift = 0.15;

/// Gives the problem at least this many.
void set_coarse_sites(Problem& problem, std::size_t wanted, const Job& job = {});

/// How many coarse sites a first fit should have.
std::size_t first_coarse_sites(const Problem& problem);

/// How many the data can use at these hyperparameters, given each row's `information` about its link. With that many,
/// what they say about the weights in between would move no weight by more than a small part of its posterior sd, in
/// the mean square over the sites.
std::size_t needed_coarse_sites(const Problem& problem, const Hyper& hyper, std::span<const float> information);

}  // namespace bsps
