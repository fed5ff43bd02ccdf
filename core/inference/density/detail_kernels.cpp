#include "core/inference/density/kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/detail_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

#include "core/inference/density/lanes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

/// τ F at each surface's own range. F is in proportion to 1 / range while it is small, and never passes 1.
template <class D>
HWY_INLINE hn::Vec<D> innovation_variance(D d, const DetailPass& p, std::size_t site, std::size_t lane) {
    const auto scaled = hn::Mul(hn::Set(d, p.variances[site]), hn::LoadU(d, p.roughness.data() + lane));
    return hn::Div(hn::Mul(hn::LoadU(d, p.variance.data() + lane), scaled),
                   hn::Add(scaled, hn::Set(d, 1 - p.variances[site])));
}

/// The data say little about any one innovation, so its mean is its variance times the likelihood's gradient by it.
/// That would overshoot where they say more, as about a row with extreme means. So the intercept's lane, which is free,
/// gathers the information h in units of F, and the gradient is damped by 1 / (1 + F h).
template <std::size_t W>
void gather_at(const DetailPass& pass, std::size_t begin, std::size_t end, float* others) {
    const DetailPass p = pass;  // a local copy cannot alias the stores
    const Tag<W> d;
    const std::size_t first_row = p.first_row[0];
    for (std::size_t i = end - p.coarse; i-- > begin - p.coarse;) {
        float* own = p.lanes + (p.coarse + i) * W;
        auto squares = hn::Zero(d);
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            const auto scale = hn::Mul(hn::LoadU(d, p.variance.data() + o), hn::LoadU(d, p.roughness.data() + o));
            auto gradient = hn::Load(d, own + o);
            for (std::size_t row = p.first_row[i] - first_row; row < p.first_row[i + 1] - first_row; ++row) {
                const auto means = hn::Load(d, p.means + row * W + o);
                gradient = hn::MulAdd(hn::Set(d, p.by_link[row]), means, gradient);
                squares = hn::MulAdd(hn::Mul(hn::Set(d, p.information[row]), scale), hn::Mul(means, means), squares);
            }
            hn::Store(gradient, d, own + o);
        }
        const float information = std::max(own[0], 0.0F) + hn::GetLane(hn::SumOfLanes(d, squares));
        const auto damping = hn::Set(d, 1 / (1 + p.variances[i] * information));
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            const auto passed = hn::Mul(
                damping, hn::IfThenElse(hn::FirstN(d, o == 0 ? 1 : 0), hn::Set(d, information), hn::Load(d, own + o)));
            for (std::size_t e = i * p.neighbours; e < (i + 1) * p.neighbours; ++e) {
                float* other = others + std::size_t{p.neighbour[e]} * W + o;
                hn::Store(hn::MulAdd(hn::Set(d, p.weights[e]), passed, hn::Load(d, other)), d, other);
            }
            hn::Store(hn::Mul(passed, innovation_variance(d, p, i, o)), d, own + o);
        }
    }
}

template <std::size_t W>
void spread_at(const DetailPass& pass, std::size_t begin, std::size_t end, const float* normals) {
    const DetailPass p = pass;
    const Tag<W> d;
    for (std::size_t site = begin; site < end; ++site) {
        const std::size_t i = site - p.coarse;
        for (std::size_t o = 0; o < W; o += hn::Lanes(d)) {
            auto value = hn::MulAdd(hn::Sqrt(innovation_variance(d, p, i, o)),
                                    hn::Load(d, normals + (site - begin) * W + o), hn::Load(d, p.lanes + site * W + o));
            for (std::size_t e = i * p.neighbours; e < (i + 1) * p.neighbours; ++e)
                value = hn::MulAdd(hn::Set(d, p.weights[e]), hn::Load(d, p.lanes + std::size_t{p.neighbour[e]} * W + o),
                                   value);
            hn::Store(value, d, p.lanes + site * W + o);
        }
    }
}

void gather_any(const DetailPass& pass, std::size_t begin, std::size_t end, float* passed) {
    at_width(pass.width, [&](auto width) { gather_at<width()>(pass, begin, end, passed); });
}

void spread_any(const DetailPass& pass, std::size_t begin, std::size_t end, const float* normals) {
    at_width(pass.width, [&](auto width) { spread_at<width()>(pass, begin, end, normals); });
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(gather_any);
HWY_EXPORT(spread_any);

void gather_detail(const DetailPass& pass, std::size_t begin, std::size_t end, float* passed) {
    HWY_DYNAMIC_DISPATCH(gather_any)(pass, begin, end, passed);
}

void spread_detail(const DetailPass& pass, std::size_t begin, std::size_t end, const float* normals) {
    HWY_DYNAMIC_DISPATCH(spread_any)(pass, begin, end, normals);
}

}  // namespace bsps::kernels
#endif
