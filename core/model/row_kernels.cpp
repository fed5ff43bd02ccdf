#include "core/model/row_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/row_kernels.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// With the variance V and the misfit z = (response - link)² / V, a row's deviance is log V + z or, for Student noise,
/// log V + (ν + 1) log(1 + z / (ν - 2)). With trust = d deviance / dz, the log density has the gradients
/// trust * residual / V by the link, and (trust * z - 1) / 2V by V.
void measured_any(const RowBlock& p, const float* response, const float* counts, float tail, LikelihoodSums& sums) {
    const hn::CappedTag<float, widest_vector> d;
    const auto one = hn::Set(d, 1.0F);
    auto deviance = hn::Zero(d);
    auto by_tail = hn::Zero(d);
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        const auto real = hn::FirstN(d, p.rows - row);
        const auto count = hn::Load(d, counts + row);
        const auto variance = hn::Load(d, p.dispersion + row);
        const auto precision = hn::Div(one, variance);
        const auto residual = hn::Sub(hn::Load(d, response + row), hn::Load(d, p.link + row));
        const auto misfit = hn::Mul(hn::Mul(residual, residual), precision);
        auto trust = one;  // how much Student noise discounts the row
        auto penalty = misfit;
        if (tail > 0) {
            const auto relative = hn::Mul(misfit, hn::Set(d, 1 / (tail - 2)));
            const auto logarithm = hn::Log1p(d, relative);
            trust = hn::Div(hn::Set(d, (tail + 1) / (tail - 2)), hn::Add(one, relative));
            penalty = hn::Mul(hn::Set(d, tail + 1), logarithm);
            by_tail =
                hn::Add(by_tail, hn::IfThenElseZero(real, hn::Mul(count, hn::MulSub(trust, relative, logarithm))));
        }
        const auto counted = hn::Mul(count, precision);
        hn::Store(hn::Mul(hn::Mul(trust, residual), counted), d, p.link + row);
        hn::Store(hn::Mul(hn::Mul(hn::Set(d, 0.5F), counted), hn::MulSub(trust, misfit, one)), d, p.dispersion + row);
        deviance = hn::Add(deviance, hn::IfThenElseZero(real, hn::Mul(count, hn::Add(hn::Log(d, variance), penalty))));
    }
    sums.log_density -= hn::GetLane(hn::SumOfLanes(d, deviance)) / 2;
    sums.by_tail += hn::GetLane(hn::SumOfLanes(d, by_tail)) / 2;
}

/// A row's log-likelihood is response * link - log(1 + e^link), and its gradient response - probability. Both are
/// written in e^-|link|, which cannot overflow.
void logistic_any(const RowBlock& p, const float* response, const float* counts, LikelihoodSums& sums) {
    const hn::CappedTag<float, widest_vector> d;
    const auto one = hn::Set(d, 1.0F);
    auto log_density = hn::Zero(d);
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        const auto link = hn::Load(d, p.link + row);
        const auto count = hn::Load(d, counts + row);
        const auto observed = hn::Load(d, response + row);
        const auto small = hn::Exp(d, hn::Max(hn::Neg(hn::Abs(link)), hn::Set(d, -50.0F)));
        const auto probability = hn::Div(hn::IfThenElse(hn::Lt(link, hn::Zero(d)), small, one), hn::Add(one, small));
        const auto normaliser = hn::Add(hn::Max(link, hn::Zero(d)), hn::Log(d, hn::Add(one, small)));
        log_density = hn::Add(log_density, hn::IfThenElseZero(hn::FirstN(d, p.rows - row),
                                                              hn::Mul(count, hn::MulSub(observed, link, normaliser))));
        hn::Store(hn::Mul(count, hn::Sub(observed, probability)), d, p.link + row);
    }
    sums.log_density += hn::GetLane(hn::SumOfLanes(d, log_density));
}

void dispersions_any(const Hyper& hyper, const FeatureColumns& features, const RowBlock& p) {
    const hn::CappedTag<float, widest_vector> d;
    const auto largest = hn::Set(d, 50.0F);  // the vector exponential is not defined at overflow
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        auto exponent = hn::Zero(d);
        for (std::size_t k = 0; k < feature_count; ++k)
            exponent = hn::MulAdd(hn::Set(d, static_cast<float>(hyper.slope(k))),
                                  hn::Load(d, &features[k][p.first + row]), exponent);
        const auto factor = hn::Exp(d, hn::Clamp(exponent, hn::Neg(largest), largest));
        hn::Store(hn::Mul(hn::Set(d, static_cast<float>(hyper.noise())), factor), d, p.dispersion + row);
    }
}

}  // namespace
}  // namespace bsps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps {

HWY_EXPORT(measured_any);
HWY_EXPORT(logistic_any);
HWY_EXPORT(dispersions_any);

void add_measured_rows(const RowBlock& block, const float* response, const float* counts, double tail,
                       LikelihoodSums& sums) {
    HWY_DYNAMIC_DISPATCH(measured_any)(block, response, counts, static_cast<float>(tail), sums);
}

void add_logistic_rows(const RowBlock& block, const float* response, const float* counts, LikelihoodSums& sums) {
    HWY_DYNAMIC_DISPATCH(logistic_any)(block, response, counts, sums);
}

void fill_dispersions(const Hyper& hyper, const FeatureColumns& features, const RowBlock& block) {
    HWY_DYNAMIC_DISPATCH(dispersions_any)(hyper, features, block);
}

}  // namespace bsps
#endif
