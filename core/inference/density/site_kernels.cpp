#include "core/inference/density/kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/site_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/cache_control.h>
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "core/inference/density/lanes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

constexpr std::size_t floats_in_cache_line = 16;
constexpr std::size_t prefetched_edges = 16;

/// Some lanes of a column-major matrix times a vector.
template <std::size_t W, class D>
HWY_INLINE hn::Vec<D> product(D d, const float* matrix, const float* vector, std::size_t columns) {
    auto even = hn::Zero(d);
    auto odd = hn::Zero(d);
    std::size_t k = 0;
    for (; k + 1 < columns; k += 2) {
        even = hn::MulAdd(hn::Load(d, matrix + k * W), hn::Set(d, vector[k]), even);
        odd = hn::MulAdd(hn::Load(d, matrix + (k + 1) * W), hn::Set(d, vector[k + 1]), odd);
    }
    if (k < columns) even = hn::MulAdd(hn::Load(d, matrix + k * W), hn::Set(d, vector[k]), even);
    return hn::Add(even, odd);
}

/// The passes read a dozen arrays at once, more than the processor follows by itself.
HWY_INLINE void prefetch(const float* start, std::size_t count) {
    for (std::size_t i = 0; i < count; i += floats_in_cache_line) hwy::Prefetch(start + i);
}

template <std::size_t W>
HWY_INLINE void prefetch_site(const SitePass& p, std::size_t site, const float* root) {
    const std::size_t columns = W == narrowest ? narrowest : p.surfaces;
    const std::size_t first = p.first_edge[site];
    prefetch(p.weights + first * knot_pair * W,
             std::min<std::size_t>(p.first_edge[site + 1] - first, prefetched_edges) * knot_pair * W);
    hwy::Prefetch(p.neighbour + first);
    prefetch(p.variances + site * knot_pair * W, knot_pair * W);
    prefetch(p.vectors + site * reference_size * W, reference_size * W);
    prefetch(p.memo + site * memo_size * W, memo_size * W);
    prefetch(p.gain + site * columns * W, columns * W);
    prefetch(root + site * columns * W, columns * W);
}

/// How many sites ahead to prefetch.
template <std::size_t W>
constexpr std::size_t lead = W == 4 ? 16 : (W == 8 ? 6 : 2);

/// The scales of one site at the current hyperparameters, which both passes need. With F the share of the variance
/// that its neighbours leave (`unexplained`, whose slope between the knots is `change`) and v = τ F:
///
///     precision P = 1 / (k + (1 - k) v / s²),      sd = sqrt(v P) = s D,      stretch = D.
template <std::size_t W, class D = Tag<W>>
struct Scales {
    HWY_INLINE Scales(D d, const SitePass& p, std::size_t site, std::size_t lane) {
        const auto one = hn::Set(d, 1.0F);
        const auto even = hn::Load(d, p.variances + (site * knot_pair + even_knot) * W + lane);
        change = hn::Sub(hn::Load(d, p.variances + (site * knot_pair + odd_knot) * W + lane), even);
        unexplained = hn::MulAdd(hn::LoadU(d, p.blend.data() + lane), change, even);
        const auto variance = hn::Mul(hn::LoadU(d, p.variance.data() + lane), unexplained);
        inverse_sd = hn::Load(d, p.vectors + (site * reference_size + inverse_sd_at) * W + lane);
        kept = hn::Load(d, p.vectors + (site * reference_size + kept_at) * W + lane);
        const auto ratio = hn::Mul(hn::Mul(variance, inverse_sd), inverse_sd);
        precision = hn::Div(one, hn::MulAdd(hn::Sub(one, kept), ratio, kept));
        sd = hn::Sqrt(hn::Mul(variance, precision));
        stretch = hn::Mul(sd, inverse_sd);
    }
    hn::Vec<D> change, unexplained, inverse_sd, kept, precision, sd, stretch;
};

/// In the order of the sites, since each is kriged from earlier ones:
///
///     pull = m - G (kriged + level) / s,      innovation z = D pull + R u,      deviation = kriged + s D z.
///
/// Kriging at both knots gives the value at the range between them and, as their difference, its slope.
template <std::size_t W>
void forward_at(const SitePass& pass, std::size_t begin, std::size_t end) {
    const SitePass p = pass;  // a local copy cannot alias the stores
    const Tag<W> d;
    const std::size_t columns = W == narrowest ? narrowest : p.surfaces;
    alignas(64) std::array<float, W> scaled{};
    for (std::size_t i = begin; i < end; ++i) {
        prefetch_site<W>(p, std::min(i + lead<W>, p.sites - 1), p.root);
        float* memo = p.memo + i * memo_size * W;
        const std::size_t last = p.first_edge[i + 1];
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            auto even = hn::Zero(d);
            auto odd = hn::Zero(d);
#pragma GCC unroll 5
            for (std::size_t e = p.first_edge[i]; e < last; ++e) {
                const auto value = hn::Load(d, p.deviation + std::size_t{p.neighbour[e]} * W + o);
                even = hn::MulAdd(hn::Load(d, p.weights + (e * knot_pair + even_knot) * W + o), value, even);
                odd = hn::MulAdd(hn::Load(d, p.weights + (e * knot_pair + odd_knot) * W + o), value, odd);
            }
            const auto slope = hn::Sub(odd, even);
            const auto kriged = hn::MulAdd(hn::LoadU(d, p.blend.data() + o), slope, even);
            hn::Store(slope, d, memo + slope_memo * W + o);
            hn::Store(kriged, d, p.deviation + i * W + o);
            const auto inverse_sd = hn::Load(d, p.vectors + (i * reference_size + inverse_sd_at) * W + o);
            hn::Store(hn::Mul(hn::Add(kriged, hn::LoadU(d, p.level.data() + o)), inverse_sd), d, scaled.data() + o);
        }
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            const Scales<W> scales(d, p, i, o);
            const auto pull = hn::Sub(hn::Load(d, p.vectors + (i * reference_size + pull_at) * W + o),
                                      product<W>(d, p.gain + i * columns * W + o, scaled.data(), columns));
            const auto innovation = hn::MulAdd(
                scales.stretch, pull, product<W>(d, p.root + i * columns * W + o, p.position + i * W, columns));
            hn::Store(pull, d, memo + pull_memo * W + o);
            hn::Store(innovation, d, memo + innovation_memo * W + o);
            float* deviation = p.deviation + i * W + o;
            hn::Store(hn::MulAdd(scales.sd, innovation, hn::Load(d, deviation)), d, deviation);
        }
    }
}

template <class D>
HWY_INLINE void add_to(D d, hn::Vec<D> value, float* sum) {
    hn::Store(hn::Add(hn::Load(d, sum), value), d, sum);
}

/// The chain rule through `forward_at`, from the last site to the first, so that a site's adjoint a = d log density /
/// d deviation is whole before it is passed on. The prior and the Jacobian of a site come to (log P - P z²) / 2, so
///
///     by z       = s D a - P z                    by u      = R' (by z)
///     by pull    = D (by z)                       by kriged = a - G (by pull) / s
///     by log v   = (k P (z s D a + pull (by pull)) + (1 - k P) (P z² - 1)) / 2
///
/// The last follows from d log D / d log v = k P / 2 and d log P / d log v = k P - 1. The range acts through both F
/// and the kriged value.
template <std::size_t W>
void backward_block(const SitePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums) {
    const SitePass p = pass;
    const Tag<W> d;
    const auto one = hn::Set(d, 1.0F);
    const std::size_t columns = W == narrowest ? narrowest : p.surfaces;
    struct alignas(64) Buffer : std::array<float, W> {};
    Buffer by_innovation{};
    Buffer by_pull{};
    Buffer level{};
    Buffer log_variance{};
    Buffer blend{};
    Buffer log_density{};
    for (std::size_t i = end; i-- > begin;) {
        prefetch_site<W>(p, i - std::min(i, lead<W>), p.root_transposed);
        const float* memo = p.memo + i * memo_size * W;
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            const Scales<W> s(d, p, i, o);
            const auto innovation = hn::Load(d, memo + innovation_memo * W + o);
            const auto outward = hn::Mul(s.sd, hn::Load(d, p.adjoint + i * W + o));
            const auto restoring = hn::Mul(innovation, s.precision);
            const auto total = hn::Sub(outward, restoring);
            const auto pulled = hn::Mul(s.stretch, total);
            hn::Store(total, d, by_innovation.data() + o);
            hn::Store(pulled, d, by_pull.data() + o);
            const auto prior_share = hn::Mul(s.kept, s.precision);
            const auto stretching =
                hn::MulAdd(innovation, outward, hn::Mul(hn::Load(d, memo + pull_memo * W + o), pulled));
            const auto surprise = hn::MulSub(innovation, restoring, one);
            const auto by_log_variance =
                hn::Mul(hn::Set(d, 0.5F), hn::MulAdd(prior_share, hn::Sub(stretching, surprise), surprise));
            add_to(d, by_log_variance, log_variance.data() + o);
            add_to(d, hn::Mul(by_log_variance, hn::Div(s.change, s.unexplained)), blend.data() + o);
            if (with_density) add_to(d, hn::Sub(hn::Log(d, s.precision), surprise), log_density.data() + o);
        }
        const std::size_t last = p.first_edge[i + 1];
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            hn::Store(product<W>(d, p.root_transposed + i * columns * W + o, by_innovation.data(), columns), d,
                      p.gradient + i * W + o);
            const auto held = hn::Mul(hn::Load(d, p.vectors + (i * reference_size + inverse_sd_at) * W + o),
                                      product<W>(d, p.gain + i * columns * W + o, by_pull.data(), columns));
            const auto by_kriged = hn::Sub(hn::Load(d, p.adjoint + i * W + o), held);
            hn::Store(hn::Zero(d), d, p.adjoint + i * W + o);
            add_to(d, held, level.data() + o);
            add_to(d, hn::Mul(by_kriged, hn::Load(d, memo + slope_memo * W + o)), blend.data() + o);
            const auto odd = hn::Mul(by_kriged, hn::LoadU(d, p.blend.data() + o));
            const auto even = hn::Sub(by_kriged, odd);
#pragma GCC unroll 5
            for (std::size_t e = p.first_edge[i]; e < last; ++e) {
                const auto share =
                    hn::MulAdd(hn::Load(d, p.weights + (e * knot_pair + even_knot) * W + o), even,
                               hn::Mul(hn::Load(d, p.weights + (e * knot_pair + odd_knot) * W + o), odd));
                add_to(d, share, p.passed + std::size_t{p.neighbour[e]} * W + o);
            }
        }
    }
    for (std::size_t j = 0; j < p.surfaces; ++j) {
        sums.level[j] -= level[j];
        sums.log_variance[j] += log_variance[j];
        sums.blend[j] += blend[j];
        sums.log_density[j] += log_density[j] / 2;
    }
}

void forward_any(const SitePass& pass, std::size_t begin, std::size_t end) {
    at_width(pass.width, [&](auto width) { forward_at<width()>(pass, begin, end); });
}

void backward_any(const SitePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums) {
    constexpr std::size_t block = 256;  // sums are in float within a block, and in double across blocks
    while (end > begin) {
        const std::size_t start = end - std::min(end - begin, block);
        at_width(pass.width, [&](auto width) { backward_block<width()>(pass, start, end, with_density, sums); });
        end = start;
    }
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(forward_any);
HWY_EXPORT(backward_any);

void forward(const SitePass& pass, std::size_t begin, std::size_t end) {
    HWY_DYNAMIC_DISPATCH(forward_any)(pass, begin, end);
}

void backward(const SitePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums) {
    HWY_DYNAMIC_DISPATCH(backward_any)(pass, begin, end, with_density, sums);
}

}  // namespace bsps::kernels
#endif
