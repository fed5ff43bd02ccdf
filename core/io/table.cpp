#include "core/io/table.h"

#include <algorithm>
#include <filesystem>

#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/text.h"

namespace bsps {

namespace {

constexpr std::size_t short_name = 10;

/// The columns that a long name may have become in a shapefile, where later ones of the same start end in _1, _2, ...
std::vector<std::string> cut_forms(const Table& table, std::string_view name) {
    std::vector<std::string> forms;
    if (name.size() <= short_name || !table.has_short_names()) return forms;
    for (const Column& column : table.columns) {
        const std::string own = lower(column.name);
        const bool numbered = own.size() == short_name && is_digit(own[9]) && (own[8] == '_' || is_digit(own[8]));
        if (simplified(own) == simplified(truncated(name, short_name)) ||
            (numbered && lower(name).starts_with(own.substr(0, 8))))
            forms.push_back(column.name);
    }
    return forms;
}

[[noreturn]] void refuse_word(const Table& table, const Column& column) {
    const std::size_t row = column.word_rows.front();
    const std::string_view word = column.text(row);
    const std::string start = fmt::format("{}: \"{}\"", table.locate(row, column.name), truncated(word, 60));
    if (column.type(row) == CellType::formula)
        throw CellError(
            say("{} is a formula that was never computed. Open the file in a spreadsheet, and save it.", start), row);
    if (!column.is_numeric()) throw CellError(say("{} is not a number. Choose a column of numbers.", start), row);
    throw CellError(say(column.holds_dates()
                            ? "{} is not a date like the others. Correct it, or have it count as missing (--missing)."
                            : "{} is not a number. Correct it, or have it count as missing (--missing) or as below a "
                              "detection limit (--undetected).",
                        start),
                    row, std::string(word));
}

}  // namespace

void Column::add(std::string_view cell, CellType type) {
    if (characters.size() + cell.size() >= limits::file_bytes)
        refuse("Column \"{}\" holds more than the limit of 4 GB of text.", name);
    characters.append(cell);
    ends.push_back(characters.size());
    if (type == CellType::text) return;
    types.resize(ends.size());
    types.back() = type;
}

std::string_view Column::text(std::size_t row) const {
    const std::size_t start = row == 0 ? 0 : ends[row - 1];
    return std::string_view(characters).substr(start, ends[row] - start);
}

bool Column::is_word(std::size_t row) const {
    return std::isnan(numbers[row]) && std::ranges::binary_search(word_rows, row);
}

bool Column::is_missing(std::size_t row) const {
    return std::isnan(numbers[row]) && !is_word(row);
}

std::string Table::file_name() const {
    return std::filesystem::path(path).filename().string();
}

std::vector<std::string> Table::names() const {
    std::vector<std::string> result;
    result.reserve(columns.size());
    for (const Column& each : columns) result.push_back(each.name);
    return result;
}

bool Table::has_short_names() const {
    return !delimited && !sampled && std::ranges::all_of(columns, [&](const Column& each) {
        return each.name.size() <= short_name || each.name == x_column || each.name == y_column;
    });
}

const Column* Table::find(std::string_view name) const {
    if (const auto exact = std::ranges::find(columns, name, &Column::name); exact != columns.end()) return &*exact;
    const std::string wanted = simplified(name);
    if (wanted.empty()) return nullptr;
    const auto matches = [&](const Column& each) { return simplified(each.name) == wanted; };
    if (std::ranges::count_if(columns, matches) == 1) return &*std::ranges::find_if(columns, matches);
    if (sampled && layers.size() == columns.size() && std::ranges::count(layers, wanted, simplified) == 1)
        return &columns[std::ranges::find(layers, wanted, simplified) - layers.begin()];
    const std::vector<std::string> forms = cut_forms(*this, name);
    return forms.size() == 1 && wanted.starts_with(simplified(forms[0])) ? find(forms[0]) : nullptr;
}

const Column& Table::column(std::string_view name) const {
    const Column* found = find(name);
    if (found == nullptr && !cut_forms(*this, name).empty())
        refuse("The names in {} are cut to ten bytes, so \"{}\" could be any of {}. Give the one that is meant.",
               file_name(), name, listing(cut_forms(*this, name)));
    if (found == nullptr)
        refuse("{} has no column \"{}\". Its columns are {}.", file_name(), name, listing(names(), 40));
    return *found;
}

std::string Table::locate(std::size_t row, std::string_view column_name) const {
    return row < lines.size()
               ? say("{}, row {} (line {}), column \"{}\"", file_name(), row + 1, lines[row], column_name)
               : say("{}, row {}, column \"{}\"", file_name(), row + 1, column_name);
}

void Table::tell_of_guesses(std::string_view name, Notices& warnings) const {
    const Column& found = column(name);
    if (!cut_forms(*this, name).empty() && simplified(name) != simplified(found.name))
        notify(warnings, Warning::shortened_name,
               "The names in {} are cut to ten bytes, so \"{}\" is taken for \"{}\".", file_name(), found.name, name);
    for (const double code : found.placeholders) {
        const std::string value =
            std::abs(code) < 1e15 && code == std::floor(code) ? exact_text(code) : fmt::format("{:g}", code);
        warnings.push_back({Warning::placeholder_value,
                            sampled ? say("In {}, {} lies far outside the other values and is treated as "
                                          "missing. If it is real, set the missing cells to none (:nodata=none).",
                                          file_name(), value)
                                    : say("In column \"{}\", {} lies far outside the other values and is treated "
                                          "as missing. If it is real, add it to the true values (--true-value).",
                                          found.name, value)});
    }
}

const std::vector<double>& Table::numbers(std::string_view name, Notices& warnings) const {
    const Column& found = column(name);
    if (!found.word_rows.empty()) refuse_word(*this, found);
    if (const auto row = found.ambiguous_row) {
        throw CellError(say(found.holds_dates() ? "{}: \"{}\" could have the day or the month first, and nothing in "
                                                  "the file settles it. Say which order it uses (--dates dmy or mdy)."
                                                : "{}: \"{}\" could have a decimal comma or a thousands separator, and "
                                                  "nothing in the file settles it. Say which decimal mark it uses "
                                                  "(--decimal point or comma; for an attached table, :decimal=).",
                            locate(*row, found.name), found.text(*row)),
                        *row);
    }
    tell_of_guesses(name, warnings);
    if (found.holds_dates() && found.dates != DateOrder::automatic)
        warnings.push_back({Warning::date_order,
                            say(found.dates == DateOrder::day_first
                                    ? "Column \"{}\" is read as dates with the day first, counted in days (--dates)."
                                    : "Column \"{}\" is read as dates with the month first, counted in days (--dates).",
                                found.name)});
    if (!found.bound_rows.empty())
        notify(warnings, Warning::value_at_limit, "Column \"{}\" has {} such as \"{}\". The limit stands for each.",
               found.name, counted(found.bound_rows.size(), "{} cell", "{} cells"),
               found.text(found.bound_rows.front()));
    return found.numbers;
}

Column numeric_column(std::string name, const std::vector<double>& values) {
    Column column{.name = std::move(name)};
    for (const double value : values) column.add(exact_text(value), CellType::number);
    return column;
}

}  // namespace bsps
