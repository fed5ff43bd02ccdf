#include "core/diagnostics/mixing.h"

#include <algorithm>
#include <numeric>

#include "core/base/numeric.h"

namespace bsps {
namespace {

/// Split chains laid end to end, each centred on its own mean.
struct Centred {
    Centred(std::vector<double> draws, std::size_t chain_length) : values(std::move(draws)), length(chain_length) {
        std::vector<double> means;
        for (std::size_t start = 0; start < values.size(); start += length) {
            means.push_back(mean(std::span(values).subspan(start, length)));
            for (std::size_t i = start; i < start + length; ++i) values[i] -= means.back();
        }
        const double biased = autocovariance(0);
        within = biased * length / (length - 1);
        pooled = biased + variance(means);
    }

    double autocovariance(std::size_t lag) const {
        double sum = 0;
        for (const double* chain = values.data(); chain < values.data() + values.size(); chain += length) {
            sum += std::transform_reduce(chain + lag, chain + length, chain, 0.0);
        }
        return sum / values.size();
    }
    double autocorrelation(std::size_t lag) const { return 1 - (within - autocovariance(lag)) / pooled; }
    double rhat() const { return std::sqrt(pooled / within); }

    std::vector<double> values;
    std::size_t length;
    double within = 0;
    double pooled = 0;
};

/// Geyer's initial monotone sequence, with the end corrections of R's `posterior`.
double effective_size(const Centred& draws) {
    double even = 1;
    double pair = even + draws.autocorrelation(1);
    double ceiling = infinity;
    double sum = 0;
    std::size_t lag = 0;
    while (lag + 5 < draws.length && pair > 0) {
        ceiling = std::min(ceiling, pair);
        sum += ceiling;
        lag += 2;
        even = draws.autocorrelation(lag);
        pair = even + draws.autocorrelation(lag + 1);
    }
    if (lag == 0) sum = 1;
    const double time = -1 + 2 * sum + (even > 0 || pair >= 0 ? even : 0);
    const auto total = static_cast<double>(draws.values.size());
    return total / std::max(time, 1 / std::log10(total));
}

}  // namespace

MixingMeter::MixingMeter(std::size_t chains, std::size_t draws) : half_(draws / 2), score_of_rank_(4 * chains * half_) {
    const auto total = static_cast<double>(2 * chains * half_);
    for (std::size_t twice = 0; twice < score_of_rank_.size(); ++twice) {
        score_of_rank_[twice] = normal_quantile((twice / 2.0 + 1 - 0.375) / (total + 0.25));
    }
}

std::vector<double> MixingMeter::normal_scores(const std::vector<double>& values) const {
    std::vector<std::pair<double, std::size_t>> sorted(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) sorted[i] = {values[i], i};
    std::sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<double> scores(values.size());
    for (std::size_t first = 0; first < sorted.size();) {
        std::size_t last = first;
        while (last + 1 < sorted.size() && sorted[last + 1].first == sorted[first].first) ++last;
        for (std::size_t i = first; i <= last; ++i) scores[sorted[i].second] = score_of_rank_[first + last];
        first = last + 1;
    }
    return scores;
}

Mixing MixingMeter::measure(const Chains& chains) const {
    if (half_ < 3) return {missing, missing};
    std::vector<double> all;
    std::vector<double> split;
    for (const std::vector<double>& chain : chains) {
        all.insert(all.end(), chain.begin(), chain.end());
        split.insert(split.end(), chain.begin(), chain.begin() + half_);
        split.insert(split.end(), chain.end() - half_, chain.end());
    }
    const bool finite = std::ranges::all_of(all, [](double value) { return std::isfinite(value); });
    if (!finite || std::ranges::min(split) == std::ranges::max(split)) return {missing, missing};
    const Centred bulk(normal_scores(split), half_);
    const double median = quantile(std::move(all), 0.5);
    for (double& value : split) value = std::abs(value - median);
    const Centred folded(normal_scores(split), half_);
    return {std::fmax(bulk.rhat(), folded.rhat()), effective_size(bulk)};
}

}  // namespace bsps
