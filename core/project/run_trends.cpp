#include "core/project/run_trends.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/intake/categories.h"
#include "core/intake/dates.h"
#include "core/intake/weight_covariates.h"

namespace bsps {
namespace {

constexpr std::size_t most_trend_drivers = 4;
constexpr std::size_t most_trends = 12;

std::vector<WeightColumn> columns_to_chart(const Run& run) {
    std::vector<WeightColumn> columns = run.recipe.weight_columns;
    if (has_seasons(run.recipe) && !run.follows_season()) columns.push_back({season_name, CovariateKind::season});
    std::vector<Term> others = date_terms(run.recipe);
    for (std::size_t k = 0; k < std::min(run.drivers.covariates.size(), most_trend_drivers); ++k)
        others.push_back(
            {.column = run.drivers.covariates[k].name, .factor = !run.drivers.covariates[k].labels.empty()});
    for (const Attachment& raster : run.recipe.covariates) {
        if (raster.values) others.push_back({raster.name});
    }
    const CovariateSource source{*run.table, run.recipe.covariates};
    for (const Term& term : others) {
        if (columns.size() >= most_trends || std::ranges::count(columns, term.column, &WeightColumn::name) > 0)
            continue;
        columns.push_back({term.column});
        if (source.holds_numbers(term)) continue;
        columns.back().kind = CovariateKind::category;
        columns.back().categories = categories_of(*source.find(term.column).second, run.data->rows_with(Role::train));
    }
    return columns;
}

Trend trend_along(const WeightColumn& column, const Run& run) {
    const CovariateSource source{*run.table, run.recipe.covariates};
    WeightCovariate covariate{column.name, column.kind};
    Notices ignored;
    if (column.kind == CovariateKind::season) {
        covariate.values = run.data->dates;
        for (double& value : covariate.values) value = month_number(value);
    } else if (column.kind == CovariateKind::category) {
        covariate = read_weight_covariate(column, source, *run.data, ignored);
    } else {
        covariate.values = source.find(column.name).second->numbers;
    }
    Trend trend = Trend::of(covariate, run.own_errors, run.results);
    trend.categories = column.categories.levels;
    trend.holds_dates = column.kind == CovariateKind::number && source.find(column.name).second->holds_dates();
    return trend;
}

}  // namespace

std::vector<Trend> trends_of(const Run& run, const Job& job) {
    if (run.data->names.size() < 2) return {};
    const std::vector<WeightColumn> columns = columns_to_chart(run);
    std::vector<Trend> trends(columns.size());
    parallel_each(columns.size(), [&](std::size_t k) {
        job.check();
        trends[k] = trend_along(columns[k], run);
    });
    std::erase_if(trends, [](const Trend& trend) { return trend.steps.empty(); });
    std::ranges::stable_partition(trends, &Trend::changes_lead);
    return trends;
}

}  // namespace bsps
