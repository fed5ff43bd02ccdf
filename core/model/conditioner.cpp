#include "core/model/conditioner.h"

#include "core/model/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/conditioner.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// One lane per knot. Factors the joint correlation of the neighbours and, in the last row, the target as L D L'.
/// The last pivot is then the kriging variance, and back-substitution on the last row gives the weights.
void solve_kriging(Kernel kernel, std::span<const double> distances, std::span<const double> fading, std::size_t count,
                   const double* inverse_ranges, std::size_t stride, double* factor, double* HWY_RESTRICT solution) {
    const hn::CappedTag<double, ranges_at_once> d;
    for (std::size_t knot = 0; knot < stride; knot += hn::Lanes(d)) {
        const std::size_t lane = knot % ranges_at_once;
        if (lane == 0) correlate(kernel, distances, inverse_ranges + knot, factor);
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
    : kernel_(kernel), stride_(round_up(grid.knots.size(), ranges_at_once)) {
    for (const double range : grid.knots) inverse_ranges_.push_back(1 / range);
    inverse_ranges_.resize(stride_, inverse_ranges_.back());
}

void Conditioner::solve(const Point& target, std::span<const Point> sites, std::span<const std::uint32_t> neighbours,
                        std::span<const double> fading) {
    count_ = neighbours.size();
    distances_.resize((count_ + 1) * (count_ + 2) / 2);
    factor_.resize(distances_.size() * ranges_at_once);
    solution_.resize((count_ + 1) * stride_);
    std::size_t entry = 0;
    for (std::size_t row = 0; row <= count_; ++row) {
        const Point& place = row < count_ ? sites[neighbours[row]] : target;
        for (std::size_t column = 0; column < row; ++column) {
            distances_[entry++] = distance(place, sites[neighbours[column]]);
        }
        distances_[entry++] = 0;
    }
    HWY_DYNAMIC_DISPATCH(solve_kriging)
    (kernel_, distances_, fading, count_, inverse_ranges_.data(), stride_, factor_.data(), solution_.data());
}

}  // namespace bsps
#endif
