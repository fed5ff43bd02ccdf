#include "core/model/conditioner.h"

#include "core/model/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/conditioner.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>
#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// One lane per knot. Factors the joint correlation of the neighbours and, in the last row, the target as L D L'.
/// The last pivot is then the kriging variance, and back-substitution on the last row gives the weights.
void solve_kriging(Kernel kernel, const double* correlations, std::span<const double> fading, std::size_t count,
                   std::size_t ranges, std::size_t stride, double* factor, double* HWY_RESTRICT solution) {
    const hn::CappedTag<double, ranges_at_once> d;
    const std::size_t size = (count + 1) * (count + 2) / 2 * ranges_at_once;
    for (std::size_t knot = 0; knot < ranges; knot += hn::Lanes(d)) {
        const std::size_t lane = knot % ranges_at_once;
        for (std::size_t entry = lane; entry < size; entry += ranges_at_once)
            hn::Store(hn::Load(d, correlations + knot / ranges_at_once * size + entry), d, factor + entry);
        const auto at = [&](std::size_t row, std::size_t column) {
            return factor + (row * (row + 1) / 2 + column) * ranges_at_once + lane;
        };
        for (std::size_t k = 0; k < fading.size(); ++k) {
            const auto semivariance = hn::Sub(hn::Set(d, 1.0), hn::Load(d, at(count, k)));
            hn::Store(hn::MulAdd(hn::Set(d, fading[k]), semivariance, hn::Load(d, at(k, k))), d, at(k, k));
        }
        const auto nugget = hn::Set(d, correlation_nugget(kernel));
        for (std::size_t pivot = 0; pivot < count; ++pivot) {
            const auto inverse = hn::Div(hn::Set(d, 1.0), hn::Add(hn::Load(d, at(pivot, pivot)), nugget));
            for (std::size_t row = count; row > pivot; --row) {
                const auto multiplier = hn::Mul(hn::Load(d, at(row, pivot)), inverse);
                for (std::size_t column = pivot + 1; column <= row; ++column) {
                    const auto old = hn::Load(d, at(row, column));
                    hn::Store(hn::NegMulAdd(multiplier, hn::Load(d, at(column, pivot)), old), d, at(row, column));
                }
                hn::Store(multiplier, d, at(row, pivot));
            }
        }
        hn::Store(hn::Add(hn::Max(hn::Load(d, at(count, count)), hn::Zero(d)), nugget), d,
                  solution + count * stride + knot);
        for (std::size_t column = count; column-- > 0;) {
            auto weight = hn::Load(d, at(count, column));
            for (std::size_t row = column + 1; row < count; ++row) {
                weight =
                    hn::NegMulAdd(hn::Load(d, at(row, column)), hn::Load(d, solution + row * stride + knot), weight);
            }
            hn::Store(weight, d, solution + column * stride + knot);
        }
    }
}

}  // namespace
}  // namespace bsps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps {

HWY_EXPORT(solve_kriging);

Conditioner::Conditioner(const RangeGrid& grid, Kernel kernel)
    : kernel_(kernel), ranges_(grid.knots.size()), stride_(round_up(grid.knots.size(), ranges_at_once)) {
    for (const double range : grid.knots) inverse_ranges_.push_back(1 / range);
    inverse_ranges_.resize(stride_, inverse_ranges_.back());
}

void Conditioner::solve(const Point& target, std::span<const Point> sites, std::span<const std::uint32_t> neighbours,
                        std::span<const double> fading) {
    const bool known = !neighbours.empty() && std::ranges::equal(neighbours, neighbours_);
    neighbours_.assign(neighbours.begin(), neighbours.end());
    count_ = neighbours.size();
    distances_.resize((count_ + 1) * (count_ + 2) / 2);
    correlations_.resize(distances_.size() * stride_);
    factor_.resize(distances_.size() * ranges_at_once);
    solution_.resize((count_ + 1) * stride_);
    const std::size_t first = known ? count_ * (count_ + 1) / 2 : 0;
    std::size_t entry = first;
    for (std::size_t row = known ? count_ : 0; row <= count_; ++row) {
        const Point& place = row < count_ ? sites[neighbours[row]] : target;
        for (std::size_t column = 0; column < row; ++column) {
            distances_[entry++] = distance(place, sites[neighbours[column]]);
        }
        distances_[entry++] = 0;
    }
    for (std::size_t knot = 0; knot < ranges_; knot += ranges_at_once)
        correlate(kernel_, std::span(distances_).subspan(first), &inverse_ranges_[knot],
                  &correlations_[knot * distances_.size() + first * ranges_at_once],
                  std::min(ranges_ - knot, ranges_at_once));
    HWY_DYNAMIC_DISPATCH(solve_kriging)
    (kernel_, correlations_.data(), fading, count_, ranges_, stride_, factor_.data(), solution_.data());
}

}  // namespace bsps
#endif
