#include "core/model/weight_terms.h"

#include <algorithm>

#include "core/base/numeric.h"

namespace bsps {
namespace {

/// These can follow a rise over a fifth of the rows.
constexpr std::size_t terms_of_a_number = 5;
constexpr std::size_t terms_of_the_season = 4;
constexpr std::size_t quantile_steps = 32;

double rank_of(const CovariateTerms& terms, double value) {
    const std::size_t above = std::ranges::upper_bound(terms.quantiles, value) - terms.quantiles.begin();
    if (above == 0) return terms.ranks.front();
    if (above == terms.quantiles.size()) return terms.ranks.back();
    const double lower = terms.quantiles[above - 1];
    return std::lerp(terms.ranks[above - 1], terms.ranks[above], (value - lower) / (terms.quantiles[above] - lower));
}

/// Equal values share their middle rank.
void learn_ranks(const std::vector<double>& sorted, CovariateTerms& terms) {
    for (std::size_t step = 0; step <= quantile_steps; ++step) {
        const double value = sorted[step * (sorted.size() - 1) / quantile_steps];
        if (!terms.quantiles.empty() && value == terms.quantiles.back()) continue;
        const auto [first, last] = std::ranges::equal_range(sorted, value);
        terms.quantiles.push_back(value);
        terms.ranks.push_back(((first - sorted.begin()) + (last - sorted.begin())) / (2.0 * sorted.size()));
    }
}

}  // namespace

WeightCovariates subset(const WeightCovariates& covariates, const std::vector<std::size_t>& rows) {
    WeightCovariates result;
    for (const WeightCovariate& each : covariates) result.push_back({each.name, each.kind, select(each.values, rows)});
    return result;
}

std::vector<double> values_at(const WeightCovariates& covariates, std::size_t row) {
    std::vector<double> values;
    values.reserve(covariates.size());
    for (const WeightCovariate& each : covariates) values.push_back(each.values[row]);
    return values;
}

CovariateTerms CovariateTerms::of(const WeightCovariate& training) {
    CovariateTerms terms{.kind = training.kind};
    std::vector<double> sorted = training.values;
    std::erase_if(sorted, [](double value) { return std::isnan(value); });
    std::ranges::sort(sorted);
    if (sorted.empty()) return terms;
    std::size_t count = terms_of_the_season;
    if (terms.kind == CovariateKind::category) count = static_cast<std::size_t>(sorted.back()) + 1;
    if (terms.kind == CovariateKind::number) {
        learn_ranks(sorted, terms);
        count = std::min(terms_of_a_number, terms.quantiles.size() - 1);
    }
    terms.means.resize(count);
    std::vector<double> means(count);
    std::vector<float> own(count);
    for (const double value : sorted) {
        terms.evaluate(value, own);
        for (std::size_t k = 0; k < count; ++k) means[k] += static_cast<double>(own[k]) / sorted.size();
    }
    terms.means = std::move(means);
    return terms;
}

void CovariateTerms::evaluate(double value, std::span<float> terms) const {
    std::ranges::fill(terms, 0.0F);
    if (std::isnan(value) || terms.empty() || (kind == CovariateKind::category && value >= size())) return;
    const double rank = kind == CovariateKind::number ? rank_of(*this, value) : 0;
    for (std::size_t k = 0; k < size(); ++k) {
        double term = value == k ? 1 : 0;
        if (kind == CovariateKind::number)
            term = std::numbers::sqrt2 * std::cos(std::numbers::pi * (k + 1) * rank) / (k + 1);
        if (kind == CovariateKind::season) {
            const std::size_t cycles = k / 2 + 1;
            const double angle = 2 * std::numbers::pi * cycles * value;
            term = (k % 2 == 0 ? std::cos(angle) : std::sin(angle)) / cycles;
        }
        terms[k] = term - means[k];
    }
}

WeightTerms WeightTerms::of(const WeightCovariates& training) {
    WeightTerms terms;
    for (const WeightCovariate& each : training) terms.covariates.push_back(CovariateTerms::of(each));
    return terms;
}

std::size_t WeightTerms::first(std::size_t covariate) const {
    std::size_t position = 0;
    for (std::size_t c = 0; c < covariate; ++c) position += covariates[c].size();
    return position;
}

void WeightTerms::evaluate(std::span<const double> values, std::span<float> terms) const {
    for (std::size_t c = 0; c < covariates.size(); ++c)
        covariates[c].evaluate(values.empty() ? missing : values[c], terms.subspan(first(c), covariates[c].size()));
}

}  // namespace bsps
