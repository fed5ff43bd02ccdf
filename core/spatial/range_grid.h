#pragma once

#include <cstddef>
#include <vector>

namespace bsps {

/// The ranges (the paper's g) at which kriging weights are computed. Between two knots they are interpolated
/// linearly in 1 / range, which is exact in the limit of neighbours much closer than the range.
struct RangeGrid {
    static constexpr std::size_t most_knots = 16;

    /// A range as `(1 - fraction) * knot[lower] + fraction * knot[lower + 1]`.
    struct Position {
        std::size_t lower;
        double fraction;
        double slope;  ///< d fraction / d range.
    };

    std::vector<double> knots;  ///< Ascending; at least two.

    /// Log-spaced knots from `shortest` to `longest`, which must differ.
    static RangeGrid spanning(double shortest, double longest);
    Position locate(double range) const;
};

}  // namespace bsps
