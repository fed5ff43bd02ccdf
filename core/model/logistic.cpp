#include "core/model/logistic.h"

#include <numeric>

#include "core/base/aligned.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/logistic.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace bsps::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// A row's log-likelihood is response * link - log(1 + e^link), and its gradient response - probability. Both are
/// written in e^-|link|, which cannot overflow.
void binary_any(const RowBlock& p, const float* response, const float* powers, LikelihoodSums& sums) {
    const hn::CappedTag<float, widest_vector> d;
    const auto one = hn::Set(d, 1.0F);
    auto log_density = hn::Zero(d);
    for (std::size_t row = 0; row < p.rows; row += hn::Lanes(d)) {
        const auto link = hn::Load(d, p.link + row);
        const auto power = hn::Load(d, powers + row);
        const auto observed = hn::Load(d, response + row);
        const auto small = hn::Exp(d, hn::Max(hn::Neg(hn::Abs(link)), hn::Set(d, -50.0F)));
        const auto probability = hn::Div(hn::IfThenElse(hn::Lt(link, hn::Zero(d)), small, one), hn::Add(one, small));
        const auto normaliser = hn::Add(hn::Max(link, hn::Zero(d)), hn::Log(d, hn::Add(one, small)));
        log_density = hn::Add(log_density, hn::IfThenElseZero(hn::FirstN(d, p.rows - row),
                                                              hn::Mul(power, hn::MulSub(observed, link, normaliser))));
        hn::Store(hn::Mul(power, hn::Sub(observed, probability)), d, p.link + row);
    }
    sums.log_density += hn::GetLane(hn::SumOfLanes(d, log_density));
}

}  // namespace
}  // namespace bsps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace bsps {

namespace {

HWY_EXPORT(binary_any);

}  // namespace

Scale LogisticFamily::usual_scale(const std::vector<double>& values, std::span<const double> response) const {
    const double high = quantile(values, 1);
    const double low = quantile(values, 0);
    if (low >= 0 && high > 0 && high < std::min(0.05, mean(response) / 10)) return Scale::relative;
    if (!(low < -probability_slack || high > 1 + probability_slack) && !(quantile(values, 0.75) < 0))
        return Scale::response;
    if (low < (high > 50 ? -probability_slack * high / 2 : 0)) return Scale::link;
    if (high > 100 * (1 + probability_slack)) return Scale::permille;
    // Small positive numbers are logits of a common outcome, or percentages of a rare one.
    return high < 20 && mean(response) > 0.5 ? Scale::link : Scale::percent;
}

Scaling LogisticFamily::scaling(std::span<const double> response, std::span<const double>) const {
    return {logit(mean(response)), 1};
}

Likelihood LogisticFamily::likelihood(const std::vector<double>& response, const std::vector<float>&,
                                      const std::vector<float>& power) const {
    return
        [values = padded(response), powers = padded(power)](const RowBlock& block, const Hyper&, LikelihoodSums& sums) {
            HWY_DYNAMIC_DISPATCH(binary_any)(block, &values[block.first], &powers[block.first], sums);
        };
}

RowInformation LogisticFamily::information(double at, double, const Hyper&) const {
    return {logistic(at) * logistic(-at), 0};
}

Loss LogisticFamily::loss(double response, double at) const {
    return {softplus(at) - response * at, logistic(at) - response, logistic(at) * logistic(-at)};
}

Working LogisticFamily::working(double response, double at) const {
    const double expected = logistic(at);
    return {std::max(expected * (1 - expected), 1e-8), response - expected};
}

double LogisticFamily::null_link(std::span<const double> response, std::span<const double>,
                                 std::span<const double> weight) const {
    const double ones = std::inner_product(weight.begin(), weight.end(), response.begin(), 0.0);
    return logit((ones + 0.5) / (std::accumulate(weight.begin(), weight.end(), 0.0) + 1));
}

std::pair<double, double> LogisticFamily::to_average(double response, double base, double) const {
    return {response - logistic(base), 1};
}

double LogisticFamily::from_average(double average, double base) const {
    return logit(std::clamp(logistic(base) + average, 0.002, 0.998));
}

}  // namespace bsps
#endif
