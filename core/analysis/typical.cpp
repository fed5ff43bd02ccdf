#include "core/analysis/typical.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/io/text/date_text.h"
#include "core/settings/candidate_text.h"

namespace bsps {
namespace {

bool is_categorical(const Run& run, const std::string& name, const Column& column) {
    const auto as_classes = [&](const auto& model) {
        const Formula formula = Formula::parse(model->formula);
        return formula.group == name ||
               std::ranges::any_of(formula.terms, [&](const Term& term) { return term.factor && term.column == name; });
    };
    const auto is_followed = [&](const WeightColumn& own) {
        return own.name == name && own.kind == CovariateKind::category;
    };
    return column.classes || !column.is_numeric() || std::ranges::any_of(run.models, as_classes) ||
           std::ranges::any_of(run.recipe.weight_columns, is_followed);
}

std::string typical_of(const Run& run, const std::string& name) {
    const Column& column = *CovariateSource{*run.table, run.recipe.covariates}.find(name).second;
    const std::optional<std::size_t> typical = typical_row_of(run, name);
    if (!typical) refuse("No training row has a value of \"{}\", so it has no typical one.", name);
    const auto is_so_called = [&](std::size_t row) { return column.text(row) == typical_value; };
    if (is_categorical(run, name, column) && std::ranges::any_of(run.data->rows_with(Role::train), is_so_called))
        return typical_value;
    if (column.classes || column.is_word(*typical)) return std::string(column.text(*typical));
    return column.holds_dates() ? iso_date(column.numbers[*typical]) : exact_text(column.numbers[*typical]);
}

}  // namespace

std::optional<std::size_t> typical_row_of(const Run& run, const std::string& name) {
    const Column& column = *CovariateSource{*run.table, run.recipe.covariates}.find(name).second;
    Rows rows = run.data->rows_with(Role::train);
    std::erase_if(rows, [&](std::size_t row) { return column.is_missing(row); });
    if (rows.empty()) return {};
    // The middle row's own value, so that whole numbers stay whole.
    std::ranges::sort(rows, {}, [&](std::size_t row) {
        return std::pair(std::fmin(column.numbers[row], infinity), column.text(row));
    });
    if (!is_categorical(run, name, column)) return rows[(rows.size() - 1) / 2];
    std::map<std::string_view, std::size_t> counts;
    for (const std::size_t row : rows) ++counts[column.text(row)];
    return std::ranges::max(rows, {}, [&](std::size_t row) { return counts[column.text(row)]; });
}

FixedValues with_typical_values(const Run& run, FixedValues fixed, const std::vector<std::string>& lacking,
                                Notices& warnings) {
    if (fixed.erase("") > 0) {
        for (const std::string& name : lacking) fixed.try_emplace(name, typical_value);
    }
    FixedValues taken;
    for (auto& [name, text] : fixed) {
        if (text == typical_value) text = taken[name] = typical_of(run, name);
    }
    if (!taken.empty())
        notify(
            warnings, Warning::typical_values,
            "Every place is predicted with typical values: {}. To do without them, give rasters (--covariate), or fit "
            "again from the location and rasters alone (--using).",
            truncated(fixed_text(taken), 400));
    return fixed;
}

Table with_fixed_or_typical_values(const Run& run, const Table& places, const FixedValues& fixed,
                                   const std::map<std::string, std::string>& rasters, Notices& warnings) {
    std::vector<std::string> lacking = run.covariates_without_rasters();
    std::erase_if(lacking,
                  [&](const std::string& name) { return places.find(name) != nullptr || rasters.contains(name); });
    return with_fixed_values(run, places, places.rows(), with_typical_values(run, fixed, lacking, warnings));
}

FixedValues::value_type fixed_value(const std::string& text) {
    return text == typical_value ? std::pair(std::string(), text) : split_assignment(text);
}

std::string fixed_text(const FixedValues& fixed) {
    std::vector<std::string> parts;
    for (const auto& [name, text] : fixed) parts.push_back(fmt::format("{} = {}", name, text));
    return join(parts, ", ");
}

}  // namespace bsps
