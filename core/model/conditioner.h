#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/aligned.h"
#include "core/base/point.h"
#include "core/model/kernel_kind.h"
#include "core/spatial/range_grid.h"

namespace bsps {

/// Simple kriging of one place from a few sites under the kernel, at every knot at once.
/// Holds scratch space: use one per thread.
class Conditioner {
public:
    /// `solve` is fastest for this many neighbours.
    static constexpr std::size_t usual_count = 13;

    explicit Conditioner(const RangeGrid& grid, Kernel kernel = Kernel::exponential);

    /// A neighbour with `fading` f is taken to have a noise of f times its semivariance from the target.
    /// The sites must be the same in every call: the same neighbours as last time keep their correlations.
    void solve(const Point& target, std::span<const Point> sites, std::span<const std::uint32_t> neighbours,
               std::span<const double> fading = {});
    double weight(std::size_t neighbour, std::size_t knot) const { return solution_[neighbour * stride_ + knot]; }
    /// The share of the variance that the neighbours leave unexplained. Always positive.
    double variance(std::size_t knot) const { return solution_[count_ * stride_ + knot]; }

private:
    Kernel kernel_;
    std::size_t ranges_;
    std::size_t stride_;
    std::size_t count_ = 0;
    AlignedVector<double> inverse_ranges_;
    AlignedVector<double> distances_;
    std::vector<std::uint32_t> neighbours_;  ///< Of the last call.
    AlignedVector<double> correlations_;
    AlignedVector<double> factor_;
    AlignedVector<double> solution_;
};

}  // namespace bsps
