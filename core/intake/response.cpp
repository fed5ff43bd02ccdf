#include "core/intake/response.h"

#include <set>

#include "core/base/limits.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

/// A cell as a class label: numbers by value, words in lower case.
std::string label_of(const Column& column, std::size_t row) {
    return column.is_word(row) ? lower(column.text(row)) : exact_text(column.numbers[row]);
}

std::string label_of(const std::string& text) {
    const NumberText number = read_number(text);
    return number.kind > NumberText::Kind::word ? exact_text(number.with_point) : lower(text);
}

std::optional<bool> truth(const std::string& label) {
    return label == "1" || label == "0" ? std::optional(label == "1") : truth_of(label);
}

void hold_out(const Table& table, const Settings& settings, Dataset& data) {
    std::vector<std::size_t> rows = data.rows_with(Role::train);
    if (!settings.test_column.empty()) {
        const Column& column = table.column(settings.test_column);
        const std::string wanted = label_of(settings.test_value);
        const auto is_test = [&](std::size_t row) {
            return column.text(row) == settings.test_value || label_of(column, row) == wanted;
        };
        if (std::ranges::none_of(indices(table.rows()), is_test))
            refuse("{}: no row has \"{}\" in column \"{}\", so none can be held out.", table.file_name(),
                   settings.test_value, column.name);
        std::erase_if(rows, [&](std::size_t row) { return !is_test(row); });
    } else {
        if (!(settings.holdout >= 0 && settings.holdout < 1))
            throw UsageError("The share of rows to hold out must lie between 0 and 1.");
        if (settings.holdout == 0) return;
        rows = select(rows, select(z_curve_order(select(data.places, rows)),
                                   Random(settings.engine.seed, Stream::holdout).permutation(rows.size())));
        rows.resize(std::lround(settings.holdout * rows.size()));
    }
    for (const std::size_t row : rows) data.roles[row] = Role::test;
}

void settle_family(const Table& table, std::optional<Family> asked, Recipe& recipe, Dataset& data) {
    const Column& column = table.column(recipe.response);
    std::set<std::string> labels;
    for (const std::size_t row : data.rows_with(Role::train)) {
        labels.insert(label_of(column, row));
        if (labels.size() > 12) break;
    }

    const std::size_t known =
        std::ranges::count_if(labels, [&](const std::string& label) { return truth(label).has_value(); });
    const bool two_words = labels.size() == 2 && !column.is_numeric();
    const bool stray_words = known >= 2 && std::ranges::all_of(labels, [&](const std::string& label) {
                                 return truth(label) || read_number(label).kind == NumberText::Kind::word;
                             });
    if (!asked)
        recipe.family = known == labels.size() || stray_words || two_words || !recipe.positive.empty()
                            ? families::binary()
                            : families::gaussian();
    if (!recipe.family->classes) return;
    if (recipe.positive.empty() && labels.size() == 2 && known < 2) {
        if (two_words)
            refuse("{}: the response \"{}\" has the values {}. Say which counts as 1 (--positive).", table.file_name(),
                   column.name, listing(std::vector(labels.begin(), labels.end())));
        recipe.positive =
            std::ranges::max(labels, {}, [](const std::string& label) { return read_number(label).with_point; });
    }
    if (!recipe.positive.empty() && !labels.contains(label_of(recipe.positive)))
        refuse("{}: no training row has \"{}\" as its response.", table.file_name(), recipe.positive);
    const auto positive = std::ranges::find_if(labels, [&](const std::string& label) { return truth(label) == true; });
    const std::string one = recipe.positive.empty() && positive != labels.end() ? *positive : recipe.positive;
    if (!one.empty() && one != "1")
        notify(data.warnings, "binary_coding", "In the response \"{}\", \"{}\" counts as 1.", column.name, one);
}

void read_classes(const Table& table, const Column& column, const Recipe& recipe, Dataset& data) {
    const std::string positive = label_of(recipe.positive);
    std::string negative;
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (column.is_missing(row)) continue;
        const std::string label = label_of(column, row);
        std::optional<bool> value = truth(label);
        if (!recipe.positive.empty()) {
            if (negative.empty() && label != positive) negative = label;
            value = label == positive || label == negative ? std::optional(label == positive) : std::nullopt;
        }
        if (!value) {
            throw CellError(fmt::format("{}: \"{}\" is not one of the two values of a binary response. Correct it, or "
                                        "choose another family.",
                                        table.locate(row, column.name), truncated(column.text(row), 60)),
                            row, std::string(column.text(row)));
        }
        data.observed[row] = *value ? 1 : 0;
    }
}

void read_values(const Table& table, const Column& column, Dataset& data) {
    data.observed = table.numbers(column.name, data.warnings);
    for (const std::size_t row : data.usable_rows()) {
        const double value = data.observed[row];
        const char* fault = data.family->fault(value);
        if (data.log_response && value <= 0) fault = "has no logarithm. Correct it, or do without the log transform";
        if (fault != nullptr)
            throw CellError(fmt::format("{}: {} {}.", table.locate(row, column.name), value, fault), row);
    }
}

void read_exposure(const Table& table, const Recipe& recipe, Dataset& data) {
    if (recipe.exposure.empty()) return;
    const std::vector<double>& values = table.numbers(recipe.exposure, data.warnings);
    for (const std::size_t row : data.usable_rows()) {
        if (values[row] < 0)
            throw CellError(fmt::format("{}: an exposure cannot be negative.", table.locate(row, recipe.exposure)),
                            row);
        if (values[row] > 0) {
            data.log_exposure[row] = std::log(values[row]);
        } else {
            data.skip(row, "no exposure");
        }
    }
}

}  // namespace

void read_response(const Table& table, const Recipe& recipe, Dataset& data) {
    data.family = recipe.family;
    data.log_response = recipe.log_response;
    if (const Column* column = table.find(recipe.response))
        data.family->classes ? read_classes(table, *column, recipe, data) : read_values(table, *column, data);
    read_exposure(table, recipe, data);
}

void add_response(const Table& table, const Settings& settings, Recipe& recipe, Dataset& data) {
    if (recipe.response.empty()) refuse("Choose the response: the column of observed values.");
    const Column& column = table.column(recipe.response);
    recipe.response = column.name;
    if (recipe.response == recipe.x || recipe.response == recipe.y)
        refuse("\"{}\" cannot be both the response and a coordinate. Name the coordinate columns (--x and --y).",
               column.name);
    for (const std::size_t row : data.usable_rows())
        data.roles[row] = column.is_missing(row) ? Role::fresh : Role::train;
    if (data.rows_with(Role::train).empty())
        refuse("{}: the response \"{}\" is missing in every row that has a place.", table.file_name(), column.name);
    hold_out(table, settings, data);
    settle_family(table, settings.family, recipe, data);
    if (recipe.log_response && !recipe.family->additive)
        throw UsageError("The log transform is for a continuous response only.");
    if (!recipe.exposure.empty() && !recipe.family->exposure)
        throw UsageError("An exposure is for the count family only (--family count).");
    read_response(table, recipe, data);
}

void check_training_rows(const Table& table, const Recipe& recipe, const Dataset& data) {
    const std::vector<double> values = select(data.observed, data.rows_with(Role::train));
    if (values.size() < limits::fewest_training_rows) {
        refuse("{} has too few training rows: {} of its {} can be used, and at least {} are needed.{}",
               table.file_name(), values.size(), counted(data.rows(), "row"), limits::fewest_training_rows,
               data.reasons.empty() ? "" : " Rows were skipped for: " + join(data.reasons, "; ") + ".");
    }
    if (std::ranges::min(values) < std::ranges::max(values)) return;
    refuse("{}: the response \"{}\" {}.", table.file_name(), recipe.response, data.family->if_constant);
}

}  // namespace bsps
