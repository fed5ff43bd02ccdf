#include "core/assessment/trends.h"

#include <algorithm>
#include <map>

#include "core/base/text.h"

namespace bsps {
namespace {

constexpr std::size_t most_trend_rows = 40'000;
constexpr std::size_t most_ranges = 7;
constexpr std::size_t most_shown_categories = 10;
constexpr std::size_t rows_to_a_range = 40;
constexpr std::size_t fewest_step_rows = 5;
constexpr std::size_t months_of_a_year = 12;
/// The steps of a lead are picked for having one winner, and a chart has several. So the margin is that of 2.75
/// standard errors in place of 1.96, which two equal candidates pass in about one chart of twenty.
constexpr double widening_for_choice = 1.4;

/// Round numbers near the quantiles, each above the least value.
std::vector<double> range_edges(std::vector<double> values) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    if (values.empty()) return {};
    std::ranges::sort(values);
    const std::size_t count = std::clamp<std::size_t>(values.size() / rows_to_a_range, 2, most_ranges);
    const auto at = [&](double step) { return values[static_cast<std::size_t>(step * values.size() / count)]; };
    std::vector<double> edges;
    for (std::size_t k = 1; k < count; ++k) {
        const double leeway = at(k + 0.4) - at(k - 0.4);
        const double unit = leeway > 0 ? round_down(leeway) : 0;
        const double edge = leeway > 0 ? std::round(at(k) / unit) * unit : at(k);
        // Where most rows share the least value, they make a range of their own.
        const auto above_least = std::ranges::upper_bound(values, values.front());
        if (above_least != values.end()) edges.push_back(edge > values.front() ? edge : *above_least);
    }
    return distinct_values(edges);
}

/// By the `from` and `below` of each step.
std::map<std::pair<double, double>, Rows> rows_by_step(const WeightCovariate& covariate, const Rows& rows) {
    std::vector<double> edges{-infinity};
    if (covariate.kind == CovariateKind::number)
        std::ranges::copy(range_edges(select(covariate.values, rows)), std::back_inserter(edges));
    edges.push_back(infinity);
    std::map<std::pair<double, double>, Rows> steps;
    for (const std::size_t row : rows) {
        const double value = covariate.values[row];
        if (!std::isfinite(value) || (covariate.kind == CovariateKind::category && value >= most_shown_categories))
            continue;
        const auto above = std::ranges::upper_bound(edges, value);
        steps[covariate.kind == CovariateKind::number ? std::pair(*(above - 1), *above) : std::pair(value, value)]
            .push_back(row);
    }
    std::erase_if(steps, [](const auto& step) { return step.second.size() < fewest_step_rows; });
    return steps;
}

/// Categories have no order, so each stands alone. December is followed by January.
std::vector<Trend::Lead> stretches_with_one_winner(const Trend& trend) {
    std::vector<Trend::Lead> stretches;
    for (std::size_t k = 0; k < trend.steps.size(); ++k) {
        const std::vector<double>& errors = trend.steps[k].errors;
        const std::size_t best = std::ranges::min_element(errors) - errors.begin();
        if (k == 0 || trend.kind == CovariateKind::category || stretches.back().candidate != best)
            stretches.push_back({{}, best});
        stretches.back().steps.push_back(k);
    }
    const bool is_round = trend.kind == CovariateKind::season && trend.steps.front().from == 0 &&
                          trend.steps.back().from == months_of_a_year - 1;
    if (is_round && stretches.size() > 1 && stretches.front().candidate == stretches.back().candidate) {
        std::ranges::copy(stretches.front().steps, std::back_inserter(stretches.back().steps));
        stretches.erase(stretches.begin());
    }
    return stretches;
}

}  // namespace

Trend Trend::of(const WeightCovariate& covariate, const OwnErrors& errors, const Results& results) {
    Trend trend{covariate.name, covariate.kind};
    const std::map<std::pair<double, double>, Rows> by_step = rows_by_step(covariate, errors.sample(most_trend_rows));
    if (by_step.size() < 2) return trend;
    std::vector<Rows> members;
    for (const auto& [range, rows] : by_step) {
        Step& step = trend.steps.emplace_back(Step{range.first, range.second, errors.rank(rows, infinity).errors});
        for (const std::vector<float>& all : std::span(results.mean).subspan(1)) {
            const std::vector<float> own = select(all, rows);
            step.weights.push_back(mean(std::vector<double>(own.begin(), own.end())));
        }
        members.push_back(rows);
    }
    for (const Lead& stretch : stretches_with_one_winner(trend)) {
        Rows rows;
        for (const std::size_t k : stretch.steps) rows.insert(rows.end(), members[k].begin(), members[k].end());
        const Ranking ranking =
            errors.rank(std::move(rows), stretch.steps.size() < members.size() ? widening_for_choice : 1);
        if (ranking.is_clear && ranking.best == stretch.candidate) trend.leads.push_back(stretch);
    }
    std::ranges::stable_sort(trend.leads, std::greater(), [](const Lead& lead) { return lead.steps.size(); });
    return trend;
}

bool Trend::changes_lead() const {
    return std::ranges::any_of(leads, [&](const Lead& lead) { return lead.candidate != leads.front().candidate; });
}

}  // namespace bsps
