#include "core/intake/categories.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/text.h"

namespace bsps {
namespace {

/// Numbers and dates are compared by value, so that a raster's 2 is the table's "2.0".
std::string category(const Column& column, std::size_t row) {
    if (column.is_word(row) || (column.classes && !column.text(row).empty())) return std::string(column.text(row));
    return column.holds_dates() && !std::isnan(column.numbers[row]) ? iso_date(column.numbers[row])
                                                                    : exact_text(column.numbers[row]);
}

/// Without regard to case, or to what stands for a space.
std::string loosely(const std::string& level) {
    std::string text = lower(level);
    std::ranges::replace(text, '_', ' ');
    return text;
}

/// The levels by every spelling that a column may have for them. An exact one comes before any other.
std::map<std::string, double> spellings_of(const Categories& categories, const Column& column) {
    const std::vector<std::string>& levels = categories.levels;
    std::map<std::string, double> numbers{{"", missing}};
    for (std::size_t level = 0; level < levels.size(); ++level) numbers[levels[level]] = level;
    for (std::size_t level = 0; level < levels.size(); ++level) {
        numbers.try_emplace(lower(levels[level]), level);
        numbers.try_emplace(loosely(levels[level]), level);
        if (const std::optional<DateText> date = read_date(levels[level]); date && date->day_first == date->month_first)
            numbers.try_emplace(iso_date(date->day_first), level);
        // Another legend may give the same codes to other classes.
        if (level < categories.codes.size() && !column.classes)
            numbers.try_emplace(exact_text(categories.codes[level]), level);
    }
    return numbers;
}

}  // namespace

Categories categories_of(const Column& column, const Rows& training) {
    std::map<std::string, std::pair<std::size_t, double>> counts;
    for (const std::size_t row : training)
        ++counts.try_emplace(category(column, row), 0, column.numbers[row]).first->second.first;
    counts.erase("");
    Categories result;
    for (const auto& entry : counts) result.levels.push_back(entry.first);
    if (column.classes)
        std::ranges::sort(result.levels, {},
                          [&](const std::string& level) { return exact_text(counts[level].second); });
    std::ranges::stable_sort(result.levels, std::greater(),
                             [&](const std::string& level) { return counts[level].first; });
    for (std::size_t level = 0; column.classes && level < result.levels.size(); ++level)
        result.codes.push_back(counts[result.levels[level]].second);
    return result;
}

std::vector<double> level_numbers(const Table& table, const Column& column, const std::string& name,
                                  const Categories& categories, const Dataset& data, Notices& warnings) {
    table.tell_of_guesses(column.name, warnings);
    const std::map<std::string, double> numbers = spellings_of(categories, column);
    std::vector<double> result(data.rows(), missing);
    std::set<std::string> unseen;
    for (const std::size_t row : data.usable_rows()) {
        const std::string key = category(column, row);
        auto found = numbers.find(key);
        if (found == numbers.end()) found = numbers.find(lower(key));
        if (found == numbers.end()) found = numbers.find(loosely(key));
        if (found == numbers.end() && !table.sampled) found = numbers.find(std::string(column.text(row)));
        if (found == numbers.end() && column.classes) found = numbers.find(exact_text(column.numbers[row]));
        if (found != numbers.end()) {
            result[row] = found->second;
        } else {
            unseen.insert(key);
        }
    }
    if (!unseen.empty() && column.holds_dates()) {
        notify(warnings, Warning::unseen_category,
               "Column \"{}\" has dates on which nothing was observed: {}. The models can give only an average day for "
               "them.",
               name, listing(std::vector(unseen.begin(), unseen.end())));
    } else if (!unseen.empty()) {
        notify(warnings, Warning::unseen_category,
               "Column \"{}\" has categories that no training row has: {}. They are treated as an average one.", name,
               listing(std::vector(unseen.begin(), unseen.end())));
    }
    return result;
}

}  // namespace bsps
