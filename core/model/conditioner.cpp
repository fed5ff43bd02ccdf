#include "core/model/conditioner.h"

#include "core/base/checks.h"
#include "core/model/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/conditioner.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>
#include <algorithm>
#include <array>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t entry_at(std::size_t row, std::size_t column) {
    return (row * (row + 1) / 2 + column) * ranges_at_once;
}

/// One column of L for the rows below `column`, whose own row times D is `scaled`. Four rows go together, so that no
/// sum waits for its own last step. The last row stands in for those past it.
template <class Knots>
HWY_INLINE void factor_column(const double* matrix, const double* scaled, hn::Vec<Knots> inverse, std::size_t column,
                              std::size_t last, double* factor) {
    const Knots d;
    for (std::size_t row = column + 1; row <= last; row += 4) {
        const std::array starts{entry_at(row, 0), entry_at(std::min(row + 1, last), 0),
                                entry_at(std::min(row + 2, last), 0), entry_at(std::min(row + 3, last), 0)};
        const std::size_t own = column * ranges_at_once;
        auto first = hn::Load(d, matrix + starts[0] + own);
        auto second = hn::Load(d, matrix + starts[1] + own);
        auto third = hn::Load(d, matrix + starts[2] + own);
        auto fourth = hn::Load(d, matrix + starts[3] + own);
        for (std::size_t k = 0; k < own; k += ranges_at_once) {
            const auto by = hn::Load(d, scaled + k);
            first = hn::NegMulAdd(by, hn::Load(d, factor + starts[0] + k), first);
            second = hn::NegMulAdd(by, hn::Load(d, factor + starts[1] + k), second);
            third = hn::NegMulAdd(by, hn::Load(d, factor + starts[2] + k), third);
            fourth = hn::NegMulAdd(by, hn::Load(d, factor + starts[3] + k), fourth);
        }
        hn::Store(hn::Mul(first, inverse), d, factor + starts[0] + own);
        hn::Store(hn::Mul(second, inverse), d, factor + starts[1] + own);
        hn::Store(hn::Mul(third, inverse), d, factor + starts[2] + own);
        hn::Store(hn::Mul(fourth, inverse), d, factor + starts[3] + own);
    }
}

/// Calls `step` on each index below `count`, or below `Known` if that is not 0, and then without a loop.
template <std::size_t Known>
HWY_INLINE void each_below(std::size_t count, const auto& step) {
    if constexpr (Known == 0) {
        for (std::size_t i = 0; i < count; ++i) step(i);
    } else {
        [&]<std::size_t... I>(std::index_sequence<I...>) HWY_ATTR {
            (step(std::integral_constant<std::size_t, I>()), ...);
        }
        (std::make_index_sequence<Known>());
    }
}

/// One lane per knot. Factors the joint correlation of the neighbours and, in the last row, the target as L D L'.
/// The last pivot is then the kriging variance, and back-substitution on the last row gives the weights. `factors` has
/// room for one more row. `Count` is the number of neighbours, or 0 for any.
template <class Knots, std::size_t Count>
HWY_FLATTEN void solve_in(Kernel kernel, const double* correlations, std::span<const double> fading,
                          std::size_t neighbours, std::size_t ranges, std::size_t stride, double* factors,
                          double* HWY_RESTRICT solution) {
    const Knots d;
    const auto count = [&] { return Count > 0 ? Count : neighbours; };
    const std::size_t size = entry_at(count() + 1, 0);
    const auto nugget = hn::Set(d, correlation_nugget(kernel));
    for (std::size_t knot = 0; knot < ranges; knot += hn::Lanes(d)) {
        const double* matrix = correlations + knot / ranges_at_once * size + knot % ranges_at_once;
        double* factor = factors + knot % ranges_at_once;
        const auto at = [&](std::size_t row, std::size_t column) { return factor + entry_at(row, column); };
        each_below<(Count > 0 ? Count + 1 : 0)>(count() + 1, [&](auto column) HWY_ATTR {
            auto pivot = hn::Load(d, matrix + entry_at(column, column));
            if (column < fading.size()) {
                const auto semivariance = hn::Sub(hn::Set(d, 1.0), hn::Load(d, matrix + entry_at(count(), column)));
                pivot = hn::MulAdd(hn::Set(d, fading[column]), semivariance, pivot);
            }
            for (std::size_t k = 0; k < column; ++k) {
                const auto scaled = hn::Mul(hn::Load(d, at(column, k)), hn::Load(d, at(k, k)));
                hn::Store(scaled, d, at(count() + 1, k));
                pivot = hn::NegMulAdd(scaled, hn::Load(d, at(column, k)), pivot);
            }
            pivot = hn::Add(column < count() ? pivot : hn::Max(pivot, hn::Zero(d)), nugget);
            hn::Store(pivot, d, at(column, column));
            factor_column<Knots>(matrix, at(count() + 1, 0), hn::Div(hn::Set(d, 1.0), pivot), column, count(), factor);
        });
        hn::Store(hn::Load(d, at(count(), count())), d, solution + count() * stride + knot);
        each_below<Count>(count(), [&](auto done) HWY_ATTR {
            const std::size_t column = count() - 1 - done;
            auto weight = hn::Load(d, at(count(), column));
            for (std::size_t row = count() - 1; row > column; --row) {  // the weight found last comes last
                weight =
                    hn::NegMulAdd(hn::Load(d, at(row, column)), hn::Load(d, solution + row * stride + knot), weight);
            }
            hn::Store(weight, d, solution + column * stride + knot);
        });
    }
}

/// Lanes that no range fills would cost as much as the others. A raster spends its time on one size of system.
void solve_kriging(Kernel kernel, const double* correlations, std::span<const double> fading, std::size_t count,
                   std::size_t ranges, std::size_t stride, double* factors, double* solution) {
    using Few = hn::CappedTag<double, ranges_at_once / 2>;
    using Many = hn::CappedTag<double, ranges_at_once>;
    constexpr std::size_t usual = Conditioner::usual_count;
    const auto with_few = count == usual ? solve_in<Few, usual> : solve_in<Few, 0>;
    const auto solve = ranges <= ranges_at_once / 2 ? with_few : solve_in<Many, 0>;
    solve(kernel, correlations, fading, count, ranges, stride, factors, solution);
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
    factor_.resize((distances_.size() + count_) * ranges_at_once);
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
    if (!(variance(0) > 0 && std::isfinite(variance(ranges_ - 1))))
        fail_factorisation("the covariance of neighbouring sites", std::source_location::current());
}

}  // namespace bsps
#endif
