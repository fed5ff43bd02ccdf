#include "core/model/additive.h"

#include <numeric>

#include "core/base/aligned.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/additive.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// With V as in noise.h and the misfit z = (response - link)² / V, a row's deviance is log V + z or, for Student noise,
/// log V + (ν + 1) log(1 + z / (ν - 2)). With trust = d deviance / dz, the log density has the gradients
/// trust * residual / V by the link, and (trust * z - 1) / 2V by V.
void continuous_any(const RowBlock& p, const float* response, const float* excesses, const float* powers,
                    const Hyper& hyper, LikelihoodSums& sums) {
    const auto tail = static_cast<float>(hyper.tail());
    const auto noise = static_cast<float>(hyper.noise());
    const auto local_noise = static_cast<float>(hyper.local_noise());
    const hn::CappedTag<float, widest_vector> d;
    const auto one = hn::Set(d, 1.0F);
    const auto half = hn::Set(d, 0.5F);
    auto deviance = hn::Zero(d);
    auto by_noise = hn::Zero(d);
    auto by_local_noise = hn::Zero(d);
    auto by_tail = hn::Zero(d);
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        const auto real = hn::FirstN(d, p.rows - row);
        const auto power = hn::Load(d, powers + row);
        const auto excess = hn::Load(d, excesses + row);
        const auto variance =
            hn::Add(hn::Load(d, p.spread + row), hn::MulAdd(excess, hn::Set(d, local_noise), hn::Set(d, noise)));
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
            by_tail =
                hn::Add(by_tail, hn::IfThenElseZero(real, hn::Mul(power, hn::MulSub(trust, relative, logarithm))));
        }
        const auto counted = hn::Mul(power, precision);
        const auto by_variance = hn::Mul(hn::Mul(half, counted), hn::MulSub(trust, misfit, one));
        hn::Store(hn::Mul(hn::Mul(trust, residual), counted), d, p.link + row);
        hn::Store(by_variance, d, p.spread + row);
        by_noise = hn::Add(by_noise, hn::IfThenElseZero(real, by_variance));
        by_local_noise = hn::Add(by_local_noise, hn::IfThenElseZero(real, hn::Mul(by_variance, excess)));
        deviance = hn::Add(deviance, hn::IfThenElseZero(real, hn::Mul(power, hn::Add(hn::Log(d, variance), penalty))));
    }
    sums.log_density -= hn::GetLane(hn::SumOfLanes(d, deviance)) / 2;
    sums.noise += hn::GetLane(hn::SumOfLanes(d, by_noise));
    sums.local_noise += hn::GetLane(hn::SumOfLanes(d, by_local_noise));
    sums.tail += hn::GetLane(hn::SumOfLanes(d, by_tail)) / 2;
}

}  // namespace
}  // namespace bsps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps {

namespace {

HWY_EXPORT(continuous_any);

}  // namespace

Scaling AdditiveFamily::scaling(std::span<const double> response, std::span<const double>) const {
    return {mean(response), std::sqrt(variance(response))};
}

Likelihood AdditiveFamily::likelihood(const std::vector<double>& response, const std::vector<float>& excess,
                                      const std::vector<float>& power) const {
    return [values = padded(response), excesses = padded(excess), powers = padded(power), rows = response.size(),
            total = std::accumulate(power.begin(), power.end(), 0.0)](const RowBlock& block, const Hyper& hyper,
                                                                      LikelihoodSums& sums) {
        HWY_DYNAMIC_DISPATCH(continuous_any)
        (block, &values[block.first], &excesses[block.first], &powers[block.first], hyper, sums);
        const double tail = hyper.tail();
        if (block.first + block.rows < rows || tail == 0) return;
        sums.log_density += total * (log_gamma((tail + 1) / 2) - log_gamma(tail / 2) - std::log(tail - 2) / 2);
        sums.tail += total * (digamma((tail + 1) / 2) - digamma(tail / 2) - 1 / (tail - 2)) / 2;
    };
}

RowInformation AdditiveFamily::information(double, double spread, const Hyper& hyper) const {
    const double variance = spread + hyper.noise();
    const double tail = hyper.tail();
    if (tail == 0) return {1 / variance, 0.5 / square(variance)};
    return {(tail + 1) / (tail + 3) * tail / (tail - 2) / variance, 0.5 * tail / (tail + 3) / square(variance)};
}

double AdditiveFamily::null_link(std::span<const double> response, std::span<const double> offset,
                                 std::span<const double> weight) const {
    double total = 0;
    for (std::size_t i = 0; i < response.size(); ++i) total += weight[i] * (response[i] - offset[i]);
    return total / std::accumulate(weight.begin(), weight.end(), 0.0);
}

}  // namespace bsps
#endif
