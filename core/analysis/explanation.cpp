#include "core/analysis/explanation.h"

#include "core/analysis/series.h"
#include "core/analysis/typical.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/project/date_range.h"
#include "core/selection/covariates.h"

namespace bsps {
namespace {

/// A raster's numbers have no text, and more digits than they know.
std::string cell_text(const Column& column, std::size_t row) {
    const std::string_view text = column.text(row);
    return text.empty() && !std::isnan(column.numbers[row]) ? fmt::format("{:.6g}", column.numbers[row])
                                                            : std::string(text);
}

std::vector<std::pair<std::string, std::string>> attributes_of(const Run& run, std::size_t row) {
    const Table& table = *run.table;
    Recipe hidden = run.recipe;
    hidden.id = hidden.exposure = hidden.trials = hidden.time = "";
    // Predictions that this run left aside are no attributes either.
    for (const CandidateSpec& spec : find_candidates(table)) {
        if (spec.uncertainty != Uncertainty::none) hidden.candidates.push_back(spec);
    }
    Settings settings = run.settings;
    if (settings.test_column.empty()) settings.test_column = guess_settings(table).test_column;
    std::vector<std::pair<std::string, std::string>> attributes;
    for (const Column& column : table.columns) {
        if (role_of(column, table, settings, hidden).empty() && !column.is_missing(row))
            attributes.emplace_back(column.name, cell_text(column, row));
    }
    for (const Attachment& raster : run.recipe.covariates) {
        if (raster.values && !raster.values->columns.front().is_missing(row))
            attributes.emplace_back(raster.name, cell_text(raster.values->columns.front(), row));
    }
    const std::vector<std::string> used = needed_covariates(run);
    std::ranges::stable_partition(attributes,
                                  [&](const auto& each) { return std::ranges::count(used, each.first) > 0; });
    return attributes;
}

void add_values(const Run& run, std::size_t row, Explanation::Part& part) {
    const auto followed = std::ranges::find(run.recipe.weight_columns, part.name, &WeightColumn::name);
    if (followed != run.recipe.weight_columns.end() && followed->kind == CovariateKind::season) {
        part.own = month_name(static_cast<std::size_t>(month_number(run.data->dates[row])));
        return;
    }
    const Column& column = *CovariateSource{*run.table, run.recipe.covariates}.find(part.name).second;
    part.own = cell_text(column, row);
    if (const std::optional<std::size_t> typical = typical_row_of(run, part.name))
        part.typical = cell_text(column, *typical);
}

/// What a unit of the link is worth in the response's units, between these two links.
double secant(const Link& link, double from, double to) {
    const double least_step = 1e-6 * std::max(std::abs(from), 1.0);
    if (std::abs(to - from) < least_step) to = from + least_step;
    return (link.inverse(to) - link.inverse(from)) / (to - from);
}

Rows rows_with_id(const Run& run, const std::string& id) {
    const NumberText number = read_number(id);
    const double value = number.kind > NumberText::Kind::word ? number.with_point : missing;
    if (run.recipe.id.empty()) {
        if (!(value >= 1 && value <= run.data->rows() && value == std::floor(value)))
            refuse("This run has no IDs (--id), so a row goes by its number, from 1 to {}, and not by \"{}\".",
                   run.data->rows(), id);
        return {static_cast<std::size_t>(value) - 1};
    }
    const Column& ids = run.table->column(run.recipe.id);
    Rows rows = indices(run.data->rows());
    std::erase_if(rows, [&](std::size_t row) { return ids.text(row) != id; });
    if (rows.empty()) refuse("No row has \"{}\" in the column \"{}\".", id, ids.name);
    return rows;
}

}  // namespace

Explanation Explanation::of(const Run& run, std::size_t row, const Job& job) {
    const Dataset& data = *run.data;
    if (data.roles.at(row) == Role::skipped) refuse("This row was skipped: {}.", translated(data.note(row)));
    const LinkParts of_link = LinkParts::of(run, row, job);
    Explanation result{row, row_name(run, row), attributes_of(run, row), run.results.predicted[row],
                       data.link().inverse(of_link.base)};
    const double unit = secant(data.link(), of_link.base, finite_link(data.link(), result.predicted));
    for (const LinkParts::Part& part : of_link.parts) {
        result.parts.push_back({part, unit * part.value});
        if (part.kind == LinkParts::Kind::covariate) add_values(run, row, result.parts.back());
    }
    for (std::size_t j = 0; j < data.candidates.size(); ++j) {
        const Prediction own{data.candidates[j].mean[row] + data.log_exposure[row], data.candidates[j].variance[row]};
        result.guesses.push_back(data.was_filled(j, row) ? missing : run.predictor->predictive()->stated(own));
    }
    result.comparables = Comparables::of(run, row);
    return result;
}

std::size_t find_row(const Run& run, const std::string& id, const std::string& date) {
    Rows rows = rows_with_id(run, id);
    if (!date.empty()) {
        const Rows on_date = DateRange::of(run, {date}).rows(run);
        std::erase_if(rows, [&](std::size_t row) { return !std::ranges::binary_search(on_date, row); });
        if (rows.empty()) refuse("\"{}\" has no row on {}.", id, date);
    }
    if (rows.size() > 1)
        throw InputError(say(run.recipe.dates ? "\"{}\" is the ID of {}. Name the date of one (--when)."
                                              : "\"{}\" is the ID of {}. Fit again with IDs that differ, or with none.",
                             id, counted(rows.size(), "{} row", "{} rows")));
    return rows.front();
}

std::string id_of_row(const Run& run, std::size_t row) {
    return run.recipe.id.empty() ? std::to_string(row + 1) : std::string(run.table->column(run.recipe.id).text(row));
}

std::string row_name(const Run& run, std::size_t row) {
    const std::string id = run.recipe.id.empty() ? "" : std::string(truncated(id_of_row(run, row), 40));
    const std::string plain = say("Row {}", row + 1);
    std::string name = station_name(run, row, id.empty() ? plain : id);
    const bool is_number = read_number(name).kind > NumberText::Kind::word;
    if (is_number)
        name =
            id.empty() || read_number(id).kind > NumberText::Kind::word ? say("Site {}", id.empty() ? name : id) : id;
    return name;
}

}  // namespace bsps
