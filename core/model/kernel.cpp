#include "core/model/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/kernel.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Far sites then give tiny normal numbers, not slow denormal ones.
constexpr double farthest_in_ranges = 60;

template <class D>
HWY_INLINE hn::Vec<D> correlation_at(D d, KernelTerms terms, hn::Vec<D> stretched) {
    const auto ranges = hn::Min(stretched, hn::Set(d, farthest_in_ranges));
    const auto factor =
        hn::MulAdd(ranges, hn::MulAdd(ranges, hn::Set(d, terms.quadratic), hn::Set(d, terms.linear)), hn::Set(d, 1.0));
    return hn::Mul(factor, hn::Exp(d, hn::Neg(ranges)));
}

void correlate_any(KernelTerms terms, std::span<const double> distances, const double* inverse_ranges, double* result,
                   std::size_t count) {
    const hn::CappedTag<double, ranges_at_once> d;
    std::size_t i = 0;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
    // Few ranges leave room in a vector for a second distance.
    const hn::Half<decltype(d)> half;
    const auto twice = hn::Combine(d, hn::Load(half, inverse_ranges), hn::Load(half, inverse_ranges));
    for (; count <= hn::Lanes(half) && i + 1 < distances.size(); i += 2) {
        const auto pair = hn::Combine(d, hn::Set(half, terms.stretch * distances[i + 1]),
                                      hn::Set(half, terms.stretch * distances[i]));
        const auto both = correlation_at(d, terms, hn::Mul(twice, pair));
        hn::Store(hn::LowerHalf(half, both), half, result + i * ranges_at_once);
        hn::Store(hn::UpperHalf(half, both), half, result + (i + 1) * ranges_at_once);
    }
#endif
    for (; i < distances.size(); ++i) {
        for (std::size_t lane = 0; lane < count; lane += hn::Lanes(d)) {
            const auto stretched =
                hn::Mul(hn::Load(d, inverse_ranges + lane), hn::Set(d, terms.stretch * distances[i]));
            hn::Store(correlation_at(d, terms, stretched), d, result + i * ranges_at_once + lane);
        }
    }
}

}  // namespace
}  // namespace bsps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps {

HWY_EXPORT(correlate_any);

void correlate(Kernel kernel, std::span<const double> distances, const double* inverse_ranges, double* result,
               std::size_t ranges) {
    HWY_DYNAMIC_DISPATCH(correlate_any)(KernelTerms::of(kernel), distances, inverse_ranges, result, ranges);
}

Eigen::VectorXd correlations(const Point& place, std::span<const Point> sites, double range, Kernel kernel) {
    const KernelTerms terms = KernelTerms::of(kernel);
    Eigen::VectorXd result(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) result[i] = terms.at(distance(place, sites[i]) / range);
    return result;
}

Eigen::MatrixXd dense_correlation(std::span<const Point> sites, double range, Kernel kernel) {
    const KernelTerms terms = KernelTerms::of(kernel);
    Eigen::MatrixXd result(sites.size(), sites.size());
    for (std::size_t a = 0; a < sites.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b)
            result(a, b) = result(b, a) = terms.at(distance(sites[a], sites[b]) / range);
        result(a, a) = 1 + correlation_nugget(kernel);
    }
    return result;
}

}  // namespace bsps
#endif
