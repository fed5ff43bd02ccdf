#pragma once

#include <array>
#include <cstddef>

#include "core/model/kernel_kind.h"

/// Loops over the points of a kriging covariance, chosen at run time.
namespace bsps::kernels {

/// Points by columns of `stride` rows, a multiple of `widest_doubles`. Their distances are in ranges.
struct Coordinates {
    const double* values;
    std::size_t stride;
    std::size_t dimensions;
};

inline constexpr std::size_t most_dimensions = 19;

/// Adds `variance` times each point's correlation with the first point of `other` to `sums`, from about `first` on.
void add_matern(KernelTerms terms, double variance, Coordinates points, std::size_t first, Coordinates other,
                double* sums);

/// Sums over pairs of points, each times its weight. Below, ρ′ is the correlation's slope by the squared distance.
struct MaternSums {
    double correlation = 0;
    std::array<double, most_dimensions> squares{};  ///< ρ′ times the squared step in each dimension.
    double cross = 0;                               ///< ρ′ times the product of the steps in the first two.
};

/// `weights` has a column of `stride` rows for each of `count` points, and is zero above its diagonal.
MaternSums matern_sums(KernelTerms terms, Coordinates points, const double* weights, std::size_t count);

}  // namespace bsps::kernels
