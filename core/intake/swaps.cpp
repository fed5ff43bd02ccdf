#include "core/intake/swaps.h"

#include <map>

#include "core/intake/built_model.h"
#include "core/intake/row_order.h"

namespace bsps {
namespace {

constexpr std::size_t most_shuffled_rows = 600;
constexpr std::size_t most_curve_rows = 40;
/// More covariates than this share the work of so many.
constexpr std::size_t covariates_in_full = 16;
constexpr std::size_t curve_steps = 11;

/// By name, whether some model takes it as categories.
std::map<std::string, bool> covariates_of(const Recipe& recipe, const CovariateSource& source) {
    std::map<std::string, bool> found;
    for (const CandidateSpec& spec : recipe.candidates) {
        if (spec.model.empty()) continue;
        Formula formula = Formula::parse(spec.model);
        if (!formula.group.empty() && formula.group != recipe.time)
            formula.terms.push_back({.column = formula.group, .factor = true});
        for (const Term& term : formula.terms) {
            if (term.column == "@x" || term.column == "@y") continue;
            const Column& column = *source.find(term.column).second;
            found[term.column] |= term.factor || column.classes || !column.is_numeric();
        }
    }
    return found;
}

/// A row for each of some quantiles, from the 2nd percentile to the 98th.
Rows numeric_donors(const Column& column, Rows rows, Swaps::Covariate& covariate) {
    std::erase_if(rows, [&](std::size_t row) { return std::isnan(column.numbers[row]); });
    std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return column.numbers[row]; });
    Rows donors;
    for (std::size_t step = 0; step < curve_steps && !rows.empty(); ++step) {
        const std::size_t row =
            rows[static_cast<std::size_t>(rows.size() * std::lerp(0.02, 0.98, step / (curve_steps - 1.0)))];
        if (!donors.empty() && column.numbers[row] == covariate.steps.back()) continue;
        donors.push_back(row);
        covariate.steps.push_back(column.numbers[row]);
    }
    return donors;
}

Rows category_donors(const Column& column, const Rows& rows, Swaps::Covariate& covariate) {
    std::map<std::string_view, Rows> members;
    for (const std::size_t row : rows) members[column.text(row)].push_back(row);
    members.erase("");
    Rows donors;
    for (const auto& entry : members) donors.push_back(entry.second.front());
    std::ranges::stable_sort(donors, std::greater(), [&](std::size_t row) { return members[column.text(row)].size(); });
    donors.resize(std::min(donors.size(), curve_steps));
    for (const std::size_t row : donors) covariate.labels.emplace_back(column.text(row));
    return donors;
}

}  // namespace

Swaps Swaps::plan(const Table& table, const Recipe& recipe, const Dataset& data) {
    const CovariateSource source{table, recipe.covariates};
    const std::map<std::string, bool> wanted = covariates_of(recipe, source);
    if (wanted.empty()) return {};
    Rows training = along_map(data.rows_with(Role::train), data, table, recipe.response);
    Random random(0, Stream::prediction);
    training = select(training, random.permutation(training.size()));
    Swaps swaps{.means = std::vector<std::vector<double>>(recipe.candidates.size())};
    const auto add = [&](std::size_t row, std::size_t donor, std::uint32_t step) {
        swaps.entries.push_back({static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(donor),
                                 static_cast<std::uint32_t>(swaps.covariates.size() - 1), step});
    };
    const std::size_t sharing = std::clamp<std::size_t>(wanted.size(), covariates_in_full, 8 * covariates_in_full);
    const std::size_t shuffled_rows = most_shuffled_rows * covariates_in_full / sharing;
    const std::size_t curve_rows = most_curve_rows * covariates_in_full / sharing;
    for (const auto& [name, categorical] : wanted) {
        Covariate& covariate = swaps.covariates.emplace_back(Covariate{name});
        for (std::size_t k = 0; k < shuffled_rows; ++k)
            add(training[k % training.size()], training[random.below(training.size())], shuffled);
        const Column& column = *source.find(name).second;
        const Rows donors =
            categorical ? category_donors(column, training, covariate) : numeric_donors(column, training, covariate);
        for (std::size_t step = 0; step < donors.size(); ++step) {
            for (const std::size_t row : std::span(training).first(std::min(curve_rows, training.size())))
                add(row, donors[step], step);
        }
    }
    return swaps;
}

}  // namespace bsps
