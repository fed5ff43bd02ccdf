#include "core/inference/density/kernels.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/inference/density/row_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class D>
HWY_INLINE float total(D d, hn::Vec<D> value) {
    return hn::GetLane(hn::SumOfLanes(d, value));
}

template <std::size_t Cap>
void combine_at(const RowPass p) {
    const hn::CappedTag<float, Cap> d;
    const std::size_t width = Cap == 4 ? 4 : p.width;
    for (std::size_t row = 0; row < p.rows; ++row) {
        const float* forecast = p.forecasts + row * 2 * width;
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
    const std::size_t width = Cap == 4 ? 4 : p.width;
    Lanes sums{};
    for (std::size_t o = 0; o < width; o += hn::Lanes(d)) {
        const auto level = hn::LoadU(d, p.level + o);
        auto sum = hn::Zero(d);
        for (std::size_t row = 0; row < p.rows; ++row) {
            const float* forecast = p.forecasts + row * 2 * width + o;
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
    pass.width == 4 ? combine_at<4>(pass) : combine_at<8>(pass);
}

void distribute_any(const RowPass& pass, Sums& by_level) {
    pass.width == 4 ? distribute_at<4>(pass, by_level) : distribute_at<8>(pass, by_level);
}

using Wide = hn::CappedTag<float, 16>;

void continuous_any(const RowPass& p, const float* response, NoiseModel model, LikelihoodSums& sums) {
    const float tail = model.tail;
    const Wide d;
    const auto one = hn::Set(d, 1.0F);
    const auto half = hn::Set(d, 0.5F);
    auto deviance = hn::Zero(d);
    auto by_noise = hn::Zero(d);
    auto by_local_noise = hn::Zero(d);
    auto by_tail = hn::Zero(d);
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        const auto real = hn::FirstN(d, p.rows - row);
        const auto excess = hn::Load(d, model.excess + row);
        const auto variance = hn::Add(hn::Load(d, p.spread + row),
                                      hn::MulAdd(excess, hn::Set(d, model.local_noise), hn::Set(d, model.noise)));
        const auto precision = hn::Div(one, variance);
        const auto residual = hn::Sub(hn::Load(d, response + row), hn::Load(d, p.link + row));
        auto misfit = hn::Mul(hn::Mul(residual, residual), precision);
        auto trust = one;  // how much Student noise discounts the row
        auto penalty = misfit;
        if (tail > 0) {
            const auto relative = hn::Mul(misfit, hn::Set(d, 1 / (tail - 2)));
            const auto logarithm = hn::Log1p(d, relative);
            trust = hn::Div(hn::Set(d, (tail + 1) / (tail - 2)), hn::Add(one, relative));
            penalty = hn::Mul(hn::Set(d, tail + 1), logarithm);
            by_tail = hn::Add(by_tail, hn::IfThenElseZero(real, hn::MulSub(trust, relative, logarithm)));
        }
        const auto by_variance = hn::Mul(hn::Mul(half, precision), hn::MulSub(trust, misfit, one));
        hn::Store(hn::Mul(hn::Mul(trust, residual), precision), d, p.link + row);
        hn::Store(by_variance, d, p.spread + row);
        by_noise = hn::Add(by_noise, hn::IfThenElseZero(real, by_variance));
        by_local_noise = hn::Add(by_local_noise, hn::IfThenElseZero(real, hn::Mul(by_variance, excess)));
        deviance = hn::Add(deviance, hn::IfThenElseZero(real, hn::Add(hn::Log(d, variance), penalty)));
    }
    sums.log_density -= total(d, deviance) / 2;
    sums.noise += total(d, by_noise);
    sums.local_noise += total(d, by_local_noise);
    sums.tail += total(d, by_tail) / 2;
}

void binary_any(const RowPass& p, const float* response, LikelihoodSums& sums) {
    const Wide d;
    const auto one = hn::Set(d, 1.0F);
    auto log_density = hn::Zero(d);
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        const auto link = hn::Load(d, p.link + row);
        const auto observed = hn::Load(d, response + row);
        const auto small = hn::Exp(d, hn::Max(hn::Neg(hn::Abs(link)), hn::Set(d, -50.0F)));
        const auto probability = hn::Div(hn::IfThenElse(hn::Lt(link, hn::Zero(d)), small, one), hn::Add(one, small));
        const auto normaliser = hn::Add(hn::Max(link, hn::Zero(d)), hn::Log(d, hn::Add(one, small)));
        log_density = hn::Add(log_density,
                              hn::IfThenElseZero(hn::FirstN(d, p.rows - row), hn::MulSub(observed, link, normaliser)));
        hn::Store(hn::Sub(observed, probability), d, p.link + row);
    }
    sums.log_density += total(d, log_density);
}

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

double dot_any(std::size_t size, const float* first, const float* second) {
    const Wide d;
    double result = 0;
    for (std::size_t begin = 0; begin < size; begin += 512) {
        auto sum = hn::Zero(d);
        for (std::size_t i = begin; i < std::min(size, begin + 512); i += hn::Lanes(d)) {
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
HWY_EXPORT(continuous_any);
HWY_EXPORT(binary_any);
HWY_EXPORT(rotate_any);
HWY_EXPORT(dot_any);

void combine(const RowPass& pass) {
    HWY_DYNAMIC_DISPATCH(combine_any)(pass);
}

void distribute(const RowPass& pass, Sums& by_level) {
    HWY_DYNAMIC_DISPATCH(distribute_any)(pass, by_level);
}

void continuous_likelihood(const RowPass& pass, const float* response, NoiseModel model, LikelihoodSums& sums) {
    HWY_DYNAMIC_DISPATCH(continuous_any)(pass, response, model, sums);
}

void binary_likelihood(const RowPass& pass, const float* response, LikelihoodSums& sums) {
    HWY_DYNAMIC_DISPATCH(binary_any)(pass, response, sums);
}

void kick_and_rotate(std::size_t size, const float* gradient, float kick, float angle, float* position,
                     float* momentum) {
    HWY_DYNAMIC_DISPATCH(rotate_any)(size, gradient, kick, angle, position, momentum);
}

double dot(std::size_t size, const float* first, const float* second) {
    return HWY_DYNAMIC_DISPATCH(dot_any)(size, first, second);
}

}  // namespace bsps::kernels
#endif
