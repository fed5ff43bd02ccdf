#include "core/candidates/kriging/matern_kernels.h"

#include <numbers>

#include "core/candidates/kriging/cholesky.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/candidates/kriging/matern_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, widest_doubles>;
using Vector = hn::Vec<Doubles>;

/// Far points then give tiny normal numbers, not slow denormal ones.
constexpr double farthest_in_ranges = 60;

HWY_INLINE Vector step(Coordinates points, std::size_t row, Coordinates other, std::size_t dimension) {
    const Doubles d;
    return hn::Sub(hn::LoadU(d, points.values + dimension * points.stride + row),
                   hn::Set(d, other.values[dimension * other.stride]));
}

/// The s of KernelTerms.
HWY_INLINE Vector stretched(KernelTerms terms, Coordinates points, std::size_t row, Coordinates other) {
    const Doubles d;
    Vector squared = hn::Zero(d);
    for (std::size_t k = 0; k < points.dimensions; ++k) {
        const Vector along = step(points, row, other, k);
        squared = hn::MulAdd(along, along, squared);
    }
    return hn::Min(hn::Mul(hn::Sqrt(squared), hn::Set(d, terms.stretch)), hn::Set(d, farthest_in_ranges));
}

/// exp(−s) = 2^k exp(r), with |r| at most ln 2 / 2 and Taylor's series to within 1e-14. It is quicker than
/// Highway's, which must also serve beyond `farthest_in_ranges`.
HWY_INLINE Vector decay_at(Vector s) {
    const Doubles d;
    const hn::RebindToUnsigned<Doubles> bits;
    const Vector rounder = hn::Set(d, 0x1.8p52 + 1023);  // leaves the biased exponent of 2^k in the last bits
    const Vector shifted = hn::NegMulAdd(s, hn::Set(d, std::numbers::log2e), rounder);
    const Vector r = hn::MulSub(hn::Sub(rounder, shifted), hn::Set(d, std::numbers::ln2), s);
    const Vector squared = hn::Mul(r, r);
    Vector sum = hn::Zero(d);
    // Two terms at a time, so that fewer steps wait for the last.
    for (const auto& [even, odd] :
         {std::pair{3628800.0, 39916800.0}, {40320, 362880}, {720, 5040}, {24, 120}, {2, 6}, {1, 1}})
        sum = hn::MulAdd(sum, squared, hn::MulAdd(r, hn::Set(d, 1 / odd), hn::Set(d, 1 / even)));
    return hn::Mul(sum, hn::BitCast(d, hn::ShiftLeft<52>(hn::BitCast(bits, shifted))));
}

HWY_INLINE Vector polynomial(KernelTerms terms, Vector s) {
    const Doubles d;
    return hn::MulAdd(s, hn::MulAdd(s, hn::Set(d, terms.quadratic), hn::Set(d, terms.linear)), hn::Set(d, 1.0));
}

void add_matern_any(KernelTerms terms, double variance, Coordinates points, std::size_t first, Coordinates other,
                    double* sums) {
    const Doubles d;
    for (std::size_t row = first - first % widest_doubles; row < points.stride; row += hn::Lanes(d)) {
        const Vector s = stretched(terms, points, row, other);
        const Vector decay = hn::Mul(hn::Set(d, variance), decay_at(s));
        hn::StoreU(hn::MulAdd(polynomial(terms, s), decay, hn::LoadU(d, sums + row)), d, sums + row);
    }
}

/// ρ′ = stretch² / 2 × ((linear − 1) / s + 2 quadratic − linear − quadratic s) exp(−s).
MaternSums matern_sums_any(KernelTerms terms, Coordinates points, const double* weights, std::size_t count) {
    const Doubles d;
    Vector correlation = hn::Zero(d);
    Vector cross = hn::Zero(d);
    std::array<std::array<double, widest_doubles>, most_dimensions> squares{};
    for (std::size_t column = 0; column < count; ++column) {
        const Coordinates other{points.values + column, points.stride, points.dimensions};
        for (std::size_t row = column - column % widest_doubles; row < points.stride; row += hn::Lanes(d)) {
            const Vector s = stretched(terms, points, row, other);
            const Vector decay = hn::Mul(hn::LoadU(d, weights + column * points.stride + row), decay_at(s));
            correlation = hn::MulAdd(polynomial(terms, s), decay, correlation);
            Vector shape =
                hn::NegMulAdd(s, hn::Set(d, terms.quadratic), hn::Set(d, 2 * terms.quadratic - terms.linear));
            if (terms.linear == 0) shape = hn::IfThenElseZero(hn::Gt(s, hn::Zero(d)), hn::Div(hn::Set(d, -1.0), s));
            const Vector slope = hn::Mul(shape, decay);
            for (std::size_t k = 0; k < points.dimensions; ++k) {
                const Vector along = step(points, row, other, k);
                hn::StoreU(hn::MulAdd(hn::Mul(slope, along), along, hn::LoadU(d, squares[k].data())), d,
                           squares[k].data());
            }
            cross = hn::MulAdd(hn::Mul(slope, step(points, row, other, 0)), step(points, row, other, 1), cross);
        }
    }
    const double scale = terms.stretch * terms.stretch / 2;
    MaternSums sums{.correlation = hn::GetLane(hn::SumOfLanes(d, correlation)),
                    .cross = scale * hn::GetLane(hn::SumOfLanes(d, cross))};
    for (std::size_t k = 0; k < points.dimensions; ++k) {
        for (const double lane : squares[k]) sums.squares[k] += scale * lane;
    }
    return sums;
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(add_matern_any);
HWY_EXPORT(matern_sums_any);

void add_matern(KernelTerms terms, double variance, Coordinates points, std::size_t first, Coordinates other,
                double* sums) {
    HWY_DYNAMIC_DISPATCH(add_matern_any)(terms, variance, points, first, other, sums);
}

MaternSums matern_sums(KernelTerms terms, Coordinates points, const double* weights, std::size_t count) {
    return HWY_DYNAMIC_DISPATCH(matern_sums_any)(terms, points, weights, count);
}

}  // namespace bsps::kernels
#endif
