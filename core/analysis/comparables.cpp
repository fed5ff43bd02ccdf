#include "core/analysis/comparables.h"

#include <algorithm>

namespace bsps {
namespace {

/// Adds what one variable contributes to each row's squared distance from `row`. A category adds the square of `scale`
/// if it differs, and a missing number as much as an average row would.
void add_gaps(const std::vector<double>& values, bool is_category, double scale, std::size_t row,
              std::vector<double>& gaps) {
    if (std::isnan(values[row]) || !std::isfinite(scale)) return;
    const double usual = square(mean(values) - values[row]) + std::fmax(variance(values), 0);
    for (std::size_t other = 0; other < gaps.size(); ++other) {
        const double gap = values[other] - values[row];
        const double of_number = std::isnan(gap) ? usual : square(gap);
        gaps[other] += square(scale) * (is_category ? static_cast<double>(gap != 0) : of_number);
    }
}

std::vector<double> unlikeness(const Run& run, std::size_t row) {
    const Dataset& data = *run.data;
    std::vector<double> gaps(data.rows());
    if (run.applicability) {
        Notices ignored;
        const Frame frame = run.applicability->reader.frame({*run.table, run.recipe.covariates}, data, ignored);
        for (std::size_t t = 0; t < frame.variables.size(); ++t)
            add_gaps(frame.variables[t].values, frame.variables[t].levels > 0, run.applicability->scales[t], row, gaps);
        return gaps;
    }
    const auto per_sd = [](const std::vector<double>& values) { return 1 / std::sqrt(variance(values)); };
    for (const Forecasts& candidate : data.candidates)
        add_gaps(candidate.mean, false, per_sd(candidate.mean), row, gaps);
    for (const WeightCovariate& each : data.weight_covariates) {
        const bool is_category = each.kind == CovariateKind::category;
        add_gaps(each.values, is_category, is_category ? std::numbers::sqrt2 : per_sd(each.values), row, gaps);
    }
    return gaps;
}

template <class Key>
Rows first_at_own_places(const Dataset& data, Rows rows, const Key& key) {
    Rows chosen;
    while (!rows.empty() && chosen.size() < Comparables::count) {
        chosen.push_back(std::ranges::min(rows, {}, key));
        std::erase_if(rows, [&](std::size_t other) { return data.places[other] == data.places[chosen.back()]; });
    }
    return chosen;
}

}  // namespace

Comparables Comparables::of(const Run& run, std::size_t row) {
    const Dataset& data = *run.data;
    Rows others = data.rows_with(Role::train);
    std::erase(others, row);
    const auto apart = [&](std::size_t other) { return squared_distance(data.places[other], data.places[row]); };
    const auto in_time_and_space = [&](std::size_t other) {
        return std::pair(data.dates.empty() ? 0 : std::abs(data.dates[other] - data.dates[row]), apart(other));
    };
    const std::vector<double> gaps = unlikeness(run, row);
    return {first_at_own_places(data, others, in_time_and_space),
            first_at_own_places(data, others, [&](std::size_t other) { return std::pair(gaps[other], apart(other)); })};
}

}  // namespace bsps
