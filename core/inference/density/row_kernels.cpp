#include "core/inference/density/kernels.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/row_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/highway.h>

#include "core/inference/density/lanes_inl.h"

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

template <std::size_t Cap>
void combine_at(const RowPass p) {
    const hn::CappedTag<float, Cap> d;
    const std::size_t width = Cap == narrowest ? narrowest : p.width;
    for (std::size_t row = 0; row < p.rows; ++row) {
        const float* forecast = p.forecasts + row * forecast_size * width;
        auto link = hn::Zero(d);
        auto spread = hn::Zero(d);
        for (std::size_t o = 0; o < width; o += hn::Lanes(d)) {
            const auto weight = hn::Add(hn::Load(d, p.deviation + p.site[row] * width + o), hn::LoadU(d, p.level + o));
            link = hn::MulAdd(weight, hn::Load(d, forecast + o), link);
            spread = hn::MulAdd(hn::Mul(weight, weight), hn::Load(d, forecast + width + o), spread);
        }
        p.link[row] = total(d, link);
        p.spread[row] = total(d, spread);
    }
}

template <std::size_t Cap>
void distribute_at(const RowPass p, Sums& by_level) {
    const hn::CappedTag<float, Cap> d;
    const std::size_t width = Cap == narrowest ? narrowest : p.width;
    Lanes sums{};
    for (std::size_t o = 0; o < width; o += hn::Lanes(d)) {
        const auto level = hn::LoadU(d, p.level + o);
        auto sum = hn::Zero(d);
        for (std::size_t row = 0; row < p.rows; ++row) {
            const float* forecast = p.forecasts + row * forecast_size * width + o;
            const std::size_t at = p.site[row] * width + o;
            const auto widening = hn::Mul(hn::Add(hn::Load(d, p.deviation + at), level), hn::Load(d, forecast + width));
            const auto gradient = hn::MulAdd(hn::Set(d, p.link[row]), hn::Load(d, forecast),
                                             hn::Mul(hn::Set(d, 2 * p.spread[row]), widening));
            hn::Store(hn::Add(hn::Load(d, p.adjoint + at), gradient), d, p.adjoint + at);
            sum = hn::Add(sum, gradient);
        }
        hn::StoreU(sum, d, sums.data() + o);
    }
    for (std::size_t j = 0; j < width; ++j) by_level[j] += sums[j];
}

void combine_any(const RowPass& pass) {
    pass.width == narrowest ? combine_at<narrowest>(pass) : combine_at<8>(pass);
}

void distribute_any(const RowPass& pass, Sums& by_level) {
    pass.width == narrowest ? distribute_at<narrowest>(pass, by_level) : distribute_at<8>(pass, by_level);
}

using Wide = hn::CappedTag<float, 16>;

void rotate_any(std::size_t size, const float* gradient, float kick, float angle, float* position, float* momentum) {
    const Wide d;
    // Three shears make a rotation whose determinant is exactly 1 even in float, so energy does not drift.
    const auto outer = hn::Set(d, std::tan(angle / 2));
    const auto inner = hn::Set(d, std::sin(angle));
    for (std::size_t i = 0; i < size; i += hn::Lanes(d)) {
        auto x = hn::Load(d, position + i);
        auto v = hn::MulAdd(hn::Set(d, kick), hn::Add(hn::Load(d, gradient + i), x), hn::Load(d, momentum + i));
        v = hn::NegMulAdd(outer, x, v);
        x = hn::MulAdd(inner, v, x);
        hn::Store(x, d, position + i);
        hn::Store(hn::NegMulAdd(outer, x, v), d, momentum + i);
    }
}

void add_scaled_any(std::size_t size, float factor, const float* source, float* target) {
    const Wide d;
    for (std::size_t i = 0; i < size; i += hn::Lanes(d))
        hn::Store(hn::MulAdd(hn::Set(d, factor), hn::Load(d, source + i), hn::Load(d, target + i)), d, target + i);
}

double dot_any(std::size_t size, const float* first, const float* second) {
    const Wide d;
    double result = 0;
    constexpr std::size_t block = 512;  // sums are in float within a block, and in double across blocks
    for (std::size_t begin = 0; begin < size; begin += block) {
        auto sum = hn::Zero(d);
        for (std::size_t i = begin; i < std::min(size, begin + block); i += hn::Lanes(d)) {
            sum = hn::MulAdd(hn::Load(d, first + i), hn::Load(d, second + i), sum);
        }
        result += total(d, sum);
    }
    return result;
}

}  // namespace
}  // namespace bsps::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps::kernels {

HWY_EXPORT(combine_any);
HWY_EXPORT(distribute_any);
HWY_EXPORT(rotate_any);
HWY_EXPORT(dot_any);
HWY_EXPORT(add_scaled_any);

void combine(const RowPass& pass) {
    HWY_DYNAMIC_DISPATCH(combine_any)(pass);
}

void distribute(const RowPass& pass, Sums& by_level) {
    HWY_DYNAMIC_DISPATCH(distribute_any)(pass, by_level);
}

void kick_and_rotate(std::size_t size, const float* gradient, float kick, float angle, float* position,
                     float* momentum) {
    HWY_DYNAMIC_DISPATCH(rotate_any)(size, gradient, kick, angle, position, momentum);
}

void add_scaled(std::size_t size, float factor, const float* source, float* target) {
    HWY_DYNAMIC_DISPATCH(add_scaled_any)(size, factor, source, target);
}

double dot(std::size_t size, const float* first, const float* second) {
    return HWY_DYNAMIC_DISPATCH(dot_any)(size, first, second);
}

}  // namespace bsps::kernels
#endif
