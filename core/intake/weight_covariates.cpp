#include "core/intake/weight_covariates.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/intake/categories.h"
#include "core/intake/dates.h"

namespace bsps {
namespace {

bool means_the_season(const std::string& name, const Table& table, const Recipe& recipe) {
    return name == season_name && table.find(name) == nullptr &&
           std::ranges::count(recipe.covariates, name, &Attachment::name) == 0;
}

void check_weight_source(const Table& table, const Column& column, const Recipe& recipe) {
    if (column.name == recipe.response)
        refuse("The weights cannot follow the response \"{}\" (--weights-by).", column.name);
    if (table.drawn_rows > 0 && column.name != recipe.x && column.name != recipe.y)
        refuse(
            "The weights cannot follow the column \"{}\", which the background points lack. Give it as a raster "
            "(--covariate).",
            column.name);
}

}  // namespace

bool has_seasons(const Recipe& recipe) {
    return recipe.dates && recipe.dates->unit >= DateUnit::month;
}

double season_of(double date) {
    constexpr double days_of_a_year = 365.2425;
    const double years = date / days_of_a_year;
    return years - std::floor(years);
}

std::vector<Term> weight_terms_in(const std::string& text) {
    if (text.empty() || text == "none") return {};
    const Formula formula = Formula::parse("kriging:" + text);
    const auto is_axis = [](const Term& term) { return term.column == "@x" || term.column == "@y"; };
    if (formula.location || std::ranges::any_of(formula.terms, is_axis))
        throw UsageError("The weights always follow the location, so leave it out of --weights-by.");
    return formula.terms;
}

std::string weight_terms_text(const std::vector<Term>& terms) {
    // A column that is itself so called must not be taken for the word.
    return terms == std::vector<Term>{{"none"}} ? "\"none\"" : date_terms_text(terms);
}

WeightColumn weight_column(const Term& term, const Table& table, const Recipe& recipe, const Dataset& data) {
    const Rows training = data.rows_with(Role::train);
    if (means_the_season(term.column, table, recipe)) {
        if (!has_seasons(recipe))
            throw UsageError("For the weights to follow the season, the rows need days or months (--time).");
        if (distinct_values(select(data.dates, training)).size() < 2)
            refuse("The weights cannot follow the season, since all training rows have one date.");
        return {season_name, CovariateKind::season};
    }
    const CovariateSource source{table, recipe.covariates};
    const auto [owner, column] = source.find(term.column);
    if (owner == &table) check_weight_source(table, *column, recipe);
    WeightColumn result{owner == &table ? column->name : term.column};
    if (!source.holds_numbers(term)) result = {result.name, CovariateKind::category, categories_of(*column, training)};
    const std::size_t distinct = result.kind == CovariateKind::category
                                     ? result.categories.levels.size()
                                     : distinct_values(select(column->numbers, training)).size();
    if (distinct < 2) refuse("The weights cannot follow \"{}\", which is the same in all training rows.", result.name);
    if (result.categories.levels.size() > limits::weight_categories)
        refuse("The weights cannot follow \"{}\", which has {} categories. The limit is {}.", result.name, distinct,
               limits::weight_categories);
    return result;
}

void settle_weight_columns(const Table& table, Recipe& recipe, const Dataset& data) {
    const std::vector<Term> terms = weight_terms_in(recipe.weights_by);
    if (terms.size() > limits::weight_covariates)
        refuse("The weights can follow at most {} covariates, and {} are named (--weights-by).",
               limits::weight_covariates, terms.size());
    recipe.weight_columns.clear();
    for (const Term& term : terms) {
        WeightColumn column = weight_column(term, table, recipe, data);
        if (std::ranges::count(recipe.weight_columns, column.name, &WeightColumn::name) > 0)
            throw UsageError(say("\"{}\" is named twice in --weights-by.", column.name));
        recipe.weight_columns.push_back(std::move(column));
    }
}

WeightCovariate read_weight_covariate(const WeightColumn& column, const CovariateSource& source, const Dataset& data,
                                      Notices& warnings) {
    WeightCovariate covariate{column.name, column.kind};
    if (column.kind == CovariateKind::season) {
        covariate.values.assign(data.rows(), missing);
        std::ranges::transform(data.dates, covariate.values.begin(), season_of);
        return covariate;
    }
    const auto [table, cells] = source.find(column.name);
    covariate.values = column.kind == CovariateKind::category
                           ? level_numbers(*table, *cells, column.name, column.categories, data, warnings)
                           : table->numbers(cells->name, warnings);
    return covariate;
}

void read_weight_covariates(const Table& table, const Recipe& recipe, Dataset& data) {
    const CovariateSource source{table, recipe.covariates};
    data.weight_covariates.clear();
    for (const WeightColumn& column : recipe.weight_columns) {
        data.weight_covariates.push_back(read_weight_covariate(column, source, data, data.warnings));
        if (column.kind == CovariateKind::season) continue;
        const Column& cells = *source.find(column.name).second;
        const std::size_t lacking =
            std::ranges::count_if(data.usable_rows(), [&](std::size_t row) { return cells.is_missing(row); });
        if (lacking > 0)
            notify(data.warnings, Warning::missing_covariate,
                   "\"{}\" is missing in {}. There the weights are those of an average row.", column.name,
                   counted(lacking, "{} row", "{} rows"));
    }
}

}  // namespace bsps
