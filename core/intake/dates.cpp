#include "core/intake/dates.h"

#include <set>

#include "core/base/text.h"
#include "core/io/axis_names.h"
#include "core/io/date_column.h"

namespace bsps {
namespace {

bool take_dates(const Table& table, const Recipe& recipe, Dataset& data) {
    DateColumn dates = read_date_column(table, recipe.time, data.warnings);
    data.dates = std::move(dates.values);
    for (const std::size_t row : data.usable_rows()) {
        if (!std::isfinite(data.dates[row])) data.skip(row, "no date");
    }
    return dates.of_calendar;
}

}  // namespace

void read_dates(const Table& table, const Recipe& recipe, Dataset& data) {
    if (recipe.time.empty() || !data.dates.empty()) return;
    if (!time_columns(table, recipe.time).empty()) {
        const bool of_calendar = take_dates(table, recipe, data);
        if (!recipe.dates || of_calendar == (recipe.dates->unit != DateUnit::number)) return;
        // The text of a date may be no more than its year.
        if (of_calendar || recipe.dates->unit != DateUnit::year)
            refuse("{} does not give \"{}\" as the run had it, such as {}.", table.file_name(), recipe.time,
                   recipe.dates->text(recipe.dates->last));
        for (double& date : data.dates) date = DateAxis{DateUnit::number}.days(date);
    } else if (recipe.dates) {
        notify(
            data.warnings, Warning::assumed_date,
            "{} has no \"{}\", so its rows are predicted for an average date. Add the column, or give a date (--when).",
            table.file_name(), recipe.time);
    }
}

void settle_dates(const Table& table, Recipe& recipe, Dataset& data) {
    if (recipe.time.empty()) return;
    const bool of_calendar = take_dates(table, recipe, data);
    if (data.rows_with(Role::train).empty())
        refuse("{}: no row has both a response and a date in \"{}\".", table.file_name(), recipe.time);
    recipe.dates = DateAxis::of(select(data.dates, data.usable_rows()), of_calendar);
}

std::string guess_time(const Table& table, const Settings& settings) {
    const auto [x, y] = settings.x.empty() ? detect_coordinates(table) : std::pair(settings.x, settings.y);
    const Column* across = table.find(x);
    const Column* down = table.find(y);
    if (across == nullptr || down == nullptr) return "";
    std::set<std::pair<std::string_view, std::string_view>> places;
    for (std::size_t row = 0; row < table.rows(); ++row) places.emplace(across->text(row), down->text(row));
    if (table.rows() < rows_of_a_station * places.size()) return "";
    const std::string time = find_time(table);
    const auto varies = [&](const Column* column) {
        return std::ranges::any_of(indices(table.rows()),
                                   [&](std::size_t row) { return column->text(row) != column->text(0); });
    };
    return !time.empty() && std::ranges::any_of(time_columns(table, time), varies) ? time : "";
}

std::vector<Term> date_terms(const Recipe& recipe) {
    if (!recipe.dates || recipe.date_covariates.empty() || recipe.date_covariates == "none") return {};
    return Formula::parse("linear:" + recipe.date_covariates).terms;
}

std::string date_terms_text(const std::vector<Term>& terms) {
    const std::string text = Formula{.kind = learners::linear(), .terms = terms}.text();
    return terms.empty() ? "none" : text.substr(text.find(':') + 1);
}

void settle_date_terms(const Table& table, Recipe& recipe) {
    if (!recipe.dates && !recipe.date_covariates.empty())
        throw UsageError("The covariates of a date's field need the rows' dates (--time).");
    if (!recipe.dates || !recipe.date_covariates.empty()) return;
    std::vector<Term> offered;
    for (const CandidateSpec& spec : recipe.candidates) {
        if (!spec.model.empty()) std::ranges::copy(Formula::parse(spec.model).terms, std::back_inserter(offered));
    }
    for (const Attachment& raster : recipe.covariates) offered.push_back({raster.name});
    std::vector<std::string> taken{"@x", "@y", recipe.time};
    std::vector<Term> terms;
    for (const Term& term : offered) {
        if (std::ranges::count(taken, term.column) > 0) continue;
        taken.push_back(term.column);
        if (CovariateSource{table, recipe.covariates}.holds_numbers(term)) terms.push_back({term.column, term.logged});
    }
    recipe.date_covariates = date_terms_text(terms);
}

void read_date_covariates(const Table& table, const Recipe& recipe, Dataset& data) {
    data.date_covariates.clear();
    for (const Term& term : data.dates.empty() ? std::vector<Term>() : date_terms(recipe)) {
        const auto [source, column] = CovariateSource{table, recipe.covariates}.find(term.column);
        if (source == &table && column->name == recipe.response)
            refuse("The response \"{}\" cannot be one of its own covariates (--using).", term.column);
        if (term.factor || column->classes)
            refuse("The field of a date follows only numbers, and \"{}\" holds categories.", term.column);
        data.date_covariates.push_back(numeric_values(*source, *column, term, data, data.warnings));
    }
}

Rows rows_of_last_dates(const Dataset& data, std::size_t count) {
    if (data.dates.empty()) throw UsageError("Holding out dates needs the rows' dates (--time).");
    Rows rows = data.rows_with(Role::train);
    const std::vector<double> dates = distinct_values(select(data.dates, rows));
    if (count >= dates.size())
        refuse("The rows have only {}, so the last {} cannot be held out.",
               counted(dates.size(), "{} date", "{} dates"), count);
    const double last_kept = dates[dates.size() - 1 - count];
    std::erase_if(rows, [&](std::size_t row) { return data.dates[row] <= last_kept; });
    return rows;
}

}  // namespace bsps
