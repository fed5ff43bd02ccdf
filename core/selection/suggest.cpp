#include "core/selection/suggest.h"

#include <set>

#include "core/base/text.h"
#include "core/candidates/formula.h"
#include "core/intake/built_model.h"
#include "core/intake/detect.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

/// Whether the column rises or falls with the response almost without exception, as price does with log price.
bool mirrors_response(const Column& column, const Dataset& data, Rows rows) {
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(column.numbers[row]); });
    if (data.family->classes)
        return std::abs(correlation(select(column.numbers, rows), select(data.observed, rows))) > 0.99;
    std::ranges::sort(rows, {}, [&](std::size_t row) { return data.observed[row]; });
    std::array<double, 2> steps{};
    for (std::size_t i = 1; i < rows.size(); ++i) {
        const double change = column.numbers[rows[i]] - column.numbers[rows[i - 1]];
        if (change != 0 && data.observed[rows[i]] != data.observed[rows[i - 1]]) ++steps[change > 0 ? 1 : 0];
    }
    return steps[0] + steps[1] > 10 && std::min(steps[0], steps[1]) < 0.02 * (steps[0] + steps[1]);
}

/// A year is mostly just a record of when a row was taken. House prices, though, rise with it beyond any doubt.
bool is_telling_year(const Column& column, const Dataset& data, const Rows& rows) {
    return among(lower(column.name), "year yr") &&
           std::abs(correlation(select(column.numbers, rows), select(data.observed, rows))) * std::sqrt(rows.size()) >
               5;
}

std::size_t distinct_texts(const Column& column, const Rows& rows) {
    std::set<std::string_view> texts;
    for (const std::size_t row : rows) texts.insert(column.text(row));
    return texts.size();
}

/// Whether a text column names districts: many categories, each of which keeps together on the map.
bool names_districts(const Column& column, const Rows& along_map) {
    std::size_t same = 0;
    for (std::size_t i = 1; i < along_map.size(); ++i)
        same += column.text(along_map[i]) == column.text(along_map[i - 1]) ? 1 : 0;
    return distinct_texts(column, along_map) >= 10 && same > 0.7 * along_map.size();
}

/// Positive and so skewed that a straight line would follow a few large values.
bool wants_log(const Column& column, const Dataset& data) {
    const std::vector<double> values = select(column.numbers, data.usable_rows());
    const double low = quantile(values, 0);
    const double middle = quantile(values, 0.5);
    return low > 0 && quantile(values, 0.99) - middle > 2.5 * (middle - quantile(values, 0.01)) &&
           quantile(values, 1) > 10 * low && middle > low;
}

}  // namespace

std::vector<std::string> covariate_names(const Table& table, const Recipe& recipe, const std::string& test_column,
                                         const Dataset& data) {
    std::set<std::string> used{recipe.x,        recipe.y,      recipe.id,   recipe.response,
                               recipe.exposure, recipe.trials, test_column, guess_settings(table).test_column};
    for (const auto& specs : {find_candidates(table), recipe.candidates}) {
        for (const CandidateSpec& spec : specs) {
            used.insert(spec.mean);
            used.insert(spec.spread.begin(), spec.spread.end());
        }
    }
    const Rows training = data.rows_with(Role::train);
    const Rows rows = select(training, spread_indices(training.size(), 20'000));
    std::vector<std::string> names;
    names.reserve(recipe.covariates.size() + table.columns.size());
    for (const Attachment& raster : recipe.covariates) names.push_back(raster.name);
    if (table.drawn_rows > 0) return names;  // background points have nothing in the columns
    for (const Column& column : table.columns) {
        if (used.contains(column.name) || axis_of(column.name) != Axis::none ||
            (column.name != recipe.time && is_bookkeeping(column) && !is_telling_year(column, data, rows)) ||
            column.name.find(',') != std::string::npos || std::ranges::count(names, column.name) > 0)
            continue;
        const std::size_t distinct = distinct_texts(column, rows);
        const bool usable = column.is_numeric() ? column.word_rows.empty() && !column.ambiguous_row &&
                                                      !mirrors_response(column, data, rows)
                                                : 4 * distinct < rows.size();
        if (usable && distinct > 1 && column.name != "column_1") names.push_back(column.name);
    }
    return names;
}

SortedCovariates sort_covariates(const CovariateSource& source, const std::vector<std::string>& names,
                                 const Dataset& data) {
    Rows rows = data.rows_with(Role::train);
    rows = select(rows, z_curve_order(select(data.places, rows)));
    SortedCovariates result;
    std::size_t finest = 0;
    for (const std::string& name : names) {
        const Column& column = *source.find(name).second;
        if (column.is_numeric() && !column.classes) {
            result.numeric.push_back({name, !column.holds_dates() && wants_log(column, data)});
            result.all.push_back(result.numeric.back());
        } else if (const std::size_t distinct = distinct_texts(column, rows); !names_districts(column, rows)) {
            if (distinct <= 50) result.all.push_back({name});
        } else if (distinct > finest && rows.size() >= 30 * distinct) {
            finest = distinct;
            result.district = name;
        }
    }
    return result;
}

std::string free_name(const std::string& wanted, const std::vector<CandidateSpec>& specs) {
    std::vector<std::string> taken;
    taken.reserve(specs.size());
    for (const CandidateSpec& spec : specs) taken.push_back(spec.name);
    return distinct_name(wanted, taken);
}

std::vector<CandidateSpec> suggest_models(const Table& table, const Recipe& recipe, const std::string& test_column,
                                          const Dataset& data) {
    const Rows rows = data.rows_with(Role::train);
    const SortedCovariates sorted =
        sort_covariates({table, recipe.covariates}, covariate_names(table, recipe, test_column, data), data);
    Formula simple{.kind = learners::linear(), .group = sorted.district, .terms = sorted.numeric};
    const Formula additive{.kind = learners::gam(), .terms = sorted.all, .location = true};
    Formula trees = additive;
    trees.kind = learners::boosted();
    if (simple.terms.empty() || rows.size() < 500) simple = {.kind = learners::spatial(), .terms = simple.terms};
    if (rows.size() < 500) trees.kind = learners::forest();
    std::vector<CandidateSpec> specs;

    for (const Formula& formula : {simple, additive, trees}) {
        if (std::ranges::count(recipe.candidates, formula.text(), &CandidateSpec::model) > 0) continue;
        specs.push_back({.name = free_name(formula.group.empty() ? name_of(formula.kind) : "local", recipe.candidates),
                         .model = formula.text()});
    }
    return specs;
}

}  // namespace bsps
