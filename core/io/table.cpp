#include "core/io/table.h"

#include <algorithm>
#include <filesystem>

#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/text.h"

namespace bsps {

void Column::add(std::string_view cell) {
    if (characters.size() + cell.size() >= limits::file_bytes)
        refuse("Column \"{}\" holds more than the limit of 4 GB of text.", name);
    characters.append(cell);
    ends.push_back(characters.size());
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
    return std::filesystem::path(path).filename();
}

std::vector<std::string> Table::names() const {
    std::vector<std::string> result;
    result.reserve(columns.size());
    for (const Column& each : columns) result.push_back(each.name);
    return result;
}

const Column* Table::find(std::string_view name) const {
    if (const auto exact = std::ranges::find(columns, name, &Column::name); exact != columns.end()) return &*exact;
    for (const std::string& wanted : {simplified(name), delimited ? "" : simplified(truncated(name, 10))}) {
        const auto matches = [&](const Column& each) { return simplified(each.name) == wanted; };
        if (!wanted.empty() && std::ranges::count_if(columns, matches) == 1)
            return &*std::ranges::find_if(columns, matches);
    }
    return nullptr;
}

const Column& Table::column(std::string_view name) const {
    const Column* found = find(name);
    if (found == nullptr)
        refuse("{} has no column \"{}\". Its columns are {}.", file_name(), name, listing(names(), 40));
    return *found;
}

std::string Table::locate(std::size_t row, std::string_view column_name) const {
    const std::string line = row < lines.size() ? fmt::format(" (line {})", lines[row]) : "";
    return fmt::format("{}, row {}{}, column \"{}\"", file_name(), row + 1, line, column_name);
}

const std::vector<double>& Table::numbers(std::string_view name, Notices& warnings) const {
    const Column& found = column(name);
    if (!found.word_rows.empty()) {
        const std::size_t row = found.word_rows.front();
        const std::string_view word = found.text(row);
        const std::string remedy =
            found.is_numeric() ? "Correct it, or have it count as missing (--missing)." : "Choose a column of numbers.";
        throw CellError(
            fmt::format("{}: \"{}\" is not a number. {}", locate(row, found.name), truncated(word, 60), remedy), row,
            std::string(found.is_numeric() ? word : ""));
    }
    if (const auto row = found.ambiguous_row) {
        throw CellError(
            fmt::format(
                "{}: \"{}\" could have a decimal comma or a thousands separator, and nothing in the file settles it. "
                "Say which decimal mark it uses (--decimal point or comma).",
                locate(*row, found.name), found.text(*row)),
            *row);
    }
    if (found.placeholder) {
        notify(warnings, "placeholder_value",
               "In column \"{}\", {:g} lies far outside the other values and is treated as missing.", found.name,
               *found.placeholder);
    }
    return found.numbers;
}

Column numeric_column(std::string name, const std::vector<double>& values) {
    Column column{.name = std::move(name)};
    for (const double value : values) column.add(exact_text(value));
    return column;
}

}  // namespace bsps
