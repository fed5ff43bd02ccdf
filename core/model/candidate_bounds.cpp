#include "core/model/candidate_bounds.h"

#include "core/base/limits.h"

namespace bsps {
namespace {

/// A probability within 0.00005 of 0 or 1 says no more than one that is that near.
constexpr double largest_logit = 10;
/// On a log link, the least value is this far below the least response that is not zero, and below their mean.
constexpr double logs_below_least = 3;
/// A candidate that lies beyond a bound by this share of their span keeps half of its own value.
constexpr double half_trust_distance = 0.1;

}  // namespace

std::vector<CandidateBounds> bounds_of(const Observations& training, const Link& link) {
    if (link.probability)
        return std::vector(training.candidates.size(), CandidateBounds{-largest_logit, largest_logit});
    std::vector<double> rates = training.response;
    double least_positive = infinity;
    for (std::size_t row = 0; row < rates.size(); ++row) {
        rates[row] =
            training.family->additive ? link.inverse(rates[row]) : rates[row] / std::exp(training.log_exposure[row]);
        if (rates[row] > 0) least_positive = std::min(least_positive, rates[row]);
    }
    const auto [least, most] = std::ranges::minmax(rates);
    const double floor =
        link.allows(0) ? -infinity : link.apply(std::min(least_positive, mean(rates))) - logs_below_least;
    std::vector<CandidateBounds> bounds;
    for (const Forecasts& candidate : training.candidates) {
        const double first = link.inverse(quantile(candidate.mean, 0.25));
        const double third = link.inverse(quantile(candidate.mean, 0.75));
        const double low = std::min(least, first - 1.5 * (third - first));
        const double high = std::max(most, third + 1.5 * (third - first));
        const double margin = bounds_margin * (high - low);
        bounds.push_back({std::max(link.apply(low - margin), floor), link.apply(high + margin)});
    }
    return bounds;
}

bool apply_bounds(std::span<const CandidateBounds> bounds, const Link& link, std::span<double> means) {
    std::array<double, limits::candidates> trusts{};
    double trusted_sum = 0;
    double total_trust = 0;
    bool moved = false;
    for (std::size_t j = 0; j < bounds.size(); ++j) {
        const auto [lowest, highest] = bounds[j];
        trusts[j] = 1;
        if (means[j] < lowest || means[j] > highest) {
            // Distances are in the response's units, where a rate near zero is not far from any other.
            const double inside = std::clamp(means[j], lowest, highest);
            const double beyond = link.inverse(means[j]) - link.inverse(inside);
            const double span = link.inverse(highest) - link.inverse(lowest);
            trusts[j] = 1 / (1 + std::min(square(beyond / span / half_trust_distance), 1e12));
            means[j] = inside;
            moved = true;
        }
        trusted_sum += trusts[j] * means[j];
        total_trust += trusts[j];
    }
    for (std::size_t j = 0; moved && j < bounds.size(); ++j)
        means[j] =
            std::clamp(std::lerp(trusted_sum / total_trust, means[j], trusts[j]), bounds[j].lowest, bounds[j].highest);
    return moved;
}

}  // namespace bsps
