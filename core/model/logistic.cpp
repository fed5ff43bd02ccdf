#include "core/model/logistic.h"

#include <numeric>

#include "core/model/observations.h"
#include "core/model/row_kernels.h"

namespace bsps {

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

Likelihood LogisticFamily::likelihood(const Observations& data) const {
    std::vector<double> weights = data.weight;
    weights.resize(data.response.size(), 1);
    return [response = padded(data.response), counts = padded(weights)](const RowBlock& block, double,
                                                                        LikelihoodSums& sums) {
        add_logistic_rows(block, &response[block.first], &counts[block.first], sums);
    };
}

RowInformation LogisticFamily::information(double at, double, double) const {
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
