#include "core/prediction/draw_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/prediction/draw_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Wide = hn::CappedTag<float, 16>;

void blend_any(std::size_t size, const float* level, float level_scale, std::size_t count,
               const std::int8_t* const* deviations, const float* scales, float* result) {
    const Wide d;
    const hn::Rebind<std::int32_t, Wide> integers;
    const hn::Rebind<std::int8_t, Wide> bytes;
    const std::size_t lanes = hn::Lanes(d);
    const auto start = [&](std::size_t s) HWY_ATTR { return hn::Mul(hn::Set(d, level_scale), hn::Load(d, level + s)); };
    const auto add = [&](std::size_t k, std::size_t s, hn::Vec<Wide>& sum) HWY_ATTR {
        const auto units = hn::ConvertTo(d, hn::PromoteTo(integers, hn::LoadU(bytes, deviations[k] + s)));
        sum = hn::MulAdd(hn::Set(d, scales[k]), units, sum);
    };
    std::size_t s = 0;
    // Four sums at once, so that none waits for its own last step.
    for (; s + 4 * lanes <= size; s += 4 * lanes) {
        auto first = start(s);
        auto second = start(s + lanes);
        auto third = start(s + 2 * lanes);
        auto fourth = start(s + 3 * lanes);
        for (std::size_t k = 0; k < count; ++k) {
            add(k, s, first);
            add(k, s + lanes, second);
            add(k, s + 2 * lanes, third);
            add(k, s + 3 * lanes, fourth);
        }
        hn::Store(first, d, result + s);
        hn::Store(second, d, result + s + lanes);
        hn::Store(third, d, result + s + 2 * lanes);
        hn::Store(fourth, d, result + s + 3 * lanes);
    }
    for (; s < size; s += lanes) {
        auto sum = start(s);
        for (std::size_t k = 0; k < count; ++k) add(k, s, sum);
        hn::Store(sum, d, result + s);
    }
}

double squares_any(std::size_t size, std::size_t surfaces, const float* draws, const float* factors) {
    const Wide d;
    const std::size_t lanes = hn::Lanes(d);
    auto squares = hn::Zero(d);
    std::size_t s = 0;
    for (; s + 4 * lanes <= size; s += 4 * lanes) {
        auto first = hn::Zero(d);
        auto second = first;
        auto third = first;
        auto fourth = first;
        for (std::size_t j = 0; j < surfaces; ++j) {
            const auto factor = hn::Set(d, factors[j]);
            const float* own = draws + j * size + s;
            first = hn::MulAdd(factor, hn::Load(d, own), first);
            second = hn::MulAdd(factor, hn::Load(d, own + lanes), second);
            third = hn::MulAdd(factor, hn::Load(d, own + 2 * lanes), third);
            fourth = hn::MulAdd(factor, hn::Load(d, own + 3 * lanes), fourth);
        }
        squares = hn::Add(squares, hn::Add(hn::MulAdd(first, first, hn::Mul(second, second)),
                                           hn::MulAdd(third, third, hn::Mul(fourth, fourth))));
    }
    for (; s < size; s += lanes) {
        auto sum = hn::Zero(d);
        for (std::size_t j = 0; j < surfaces; ++j)
            sum = hn::MulAdd(hn::Set(d, factors[j]), hn::Load(d, draws + j * size + s), sum);
        squares = hn::MulAdd(sum, sum, squares);
    }
    return hn::GetLane(hn::SumOfLanes(d, squares));
}

std::size_t leads_any(std::size_t size, std::size_t real, std::size_t surfaces, std::size_t leader, const float* means,
                      const float* draws, const float* spreads, const float* normals) {
    const Wide d;
    std::size_t count = 0;
    for (std::size_t s = 0; s < real; s += hn::Lanes(d)) {
        auto own = hn::Zero(d);
        auto best_other = hn::Set(d, -1e30F);
        for (std::size_t j = 1; j < surfaces; ++j) {
            const auto value = hn::MulAdd(hn::Set(d, spreads[j]), hn::Load(d, normals + j * size + s),
                                          hn::Add(hn::Set(d, means[j]), hn::Load(d, draws + j * size + s)));
            if (j == leader) {
                own = value;
            } else {
                best_other = hn::Max(best_other, value);
            }
        }
        count += hn::CountTrue(d, hn::And(hn::Gt(own, best_other), hn::FirstN(d, real - s)));
    }
    return count;
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(blend_any);
HWY_EXPORT(squares_any);
HWY_EXPORT(leads_any);

void blend_draws(std::size_t size, const float* level, float level_scale, std::size_t count,
                 const std::int8_t* const* deviations, const float* scales, float* result) {
    HWY_DYNAMIC_DISPATCH(blend_any)(size, level, level_scale, count, deviations, scales, result);
}

double combined_squares(std::size_t size, std::size_t surfaces, const float* draws, const float* factors) {
    return HWY_DYNAMIC_DISPATCH(squares_any)(size, surfaces, draws, factors);
}

std::size_t count_leads(std::size_t size, std::size_t real, std::size_t surfaces, std::size_t leader,
                        const float* means, const float* draws, const float* spreads, const float* normals) {
    return HWY_DYNAMIC_DISPATCH(leads_any)(size, real, surfaces, leader, means, draws, spreads, normals);
}

}  // namespace bsps::kernels
#endif
