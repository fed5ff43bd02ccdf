#include "core/io/text/header.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "core/base/text.h"
#include "core/io/text/angle_text.h"

namespace bsps {
namespace {

using Kind = NumberText::Kind;
using Cells = std::vector<std::string>;

constexpr std::size_t most_header_rows = 4;

template <class Measure>
std::size_t commonest(const std::vector<Record>& records, Measure measure) {
    std::map<std::size_t, std::size_t> tally;
    for (const Record& record : records) ++tally[std::invoke(measure, record)];
    return std::ranges::max_element(tally, {}, [](const auto& entry) { return std::pair(entry.second, entry.first); })
        ->first;
}

/// 1 for a number, a limit, an angle or a date; 0 for a blank; -1 for any other word.
int valence(const std::string& cell) {
    const Kind kind = read_number(cell).kind;
    if (kind != Kind::word) return kind == Kind::blank ? 0 : 1;
    return std::ranges::any_of(cell, is_digit) && (read_bound(cell) || read_angle(cell) || read_date(cell)) ? 1 : -1;
}

/// What the rows of data look like.
class Pattern {
public:
    explicit Pattern(const std::vector<Record>& head)
        : numbers_(commonest(head, &Record::number_count)), cells_(commonest(head, &Record::filled)) {
        for (const Record& record : head) {
            lead_.resize(std::max(lead_.size(), record.cells.size()));
            for (std::size_t c = 0; c < record.cells.size(); ++c) lead_[c] += valence(record.cells[c]);
        }
    }

    /// The fullest record above the first that looks like data, or none if the data come first.
    const Record* find_header(const std::vector<Record>& head) const {
        const Record* best = nullptr;
        const auto merit = [&](const Record& record) {
            return std::pair(std::min(record.filled(), cells_), !record.is_comment());
        };
        for (const Record& record : head) {
            if (2 * record.filled() <= cells_) continue;
            const bool like_data = numbers_ > 0 ? 2 * record.number_count() > numbers_ : best != nullptr;
            const bool numbered_names = numbers_ > 0 && (best == nullptr || best->number_count() == 0) &&
                                        heads_by_numbers(record, best == nullptr);
            const bool in_preamble = record.is_comment() && (best == nullptr || best->is_comment());
            if (like_data && !numbered_names && !in_preamble) break;
            if (best == nullptr || merit(record) > merit(*best)) best = &record;
        }
        return best;
    }

    /// Words where the rows have numbers, and no number but the 1 of a ratio.
    bool is_part_of_header(const Record& record) const {
        const auto is_value = [](const std::string& cell) { return cell != "1" && valence(cell) > 0; };
        return std::ranges::count_if(lead_, [](int lead) { return lead > 0; }) >= 2 && !record.is_comment() &&
               std::ranges::none_of(record.cells, is_value) && record.number_count() < words_over_numbers(record);
    }

private:
    std::size_t words_over_numbers(const Record& record) const {
        std::size_t count = 0;
        for (std::size_t c = 0; c < record.cells.size(); ++c)
            count += lead_[c] > 0 && valence(record.cells[c]) < 0 ? 1 : 0;
        return count;
    }

    /// Years, depths or wavelengths can head most columns. The others then have words where the rows have numbers.
    bool heads_by_numbers(const Record& record, bool first) const {
        std::set<double> years;
        for (const std::string& cell : record.cells) {
            const NumberText number = read_number(cell);
            if (number.kind == Kind::plain && std::abs(number.with_point - 2000) <= 200)
                years.insert(number.with_point);
        }
        const bool all_years = years.size() == record.number_count();
        return (all_years || first) && words_over_numbers(record) >= (all_years ? 1 : 2);
    }

    std::size_t numbers_;
    std::size_t cells_;
    std::vector<int> lead_;  ///< By column, how many more numbers it has than words.
};

/// Whether a cell of the lower of two rows of names means nothing without the one above it.
bool needs_group(const Cells& lower_row, std::size_t c) {
    return c < lower_row.size() && !lower_row[c].empty() &&
           (std::ranges::count(lower_row, lower_row[c]) > 1 ||
            among(simplified(lower_row[c]), "mean var variance sd se std stdev stddev lower upper lwr upr pred fit"));
}

/// A group's name stands over each of its columns, or over the first alone, as merged cells leave it.
Cells joined(Cells top, Cells bottom) {
    const bool bottom_is_fuller =
        std::ranges::count(bottom, "") + top.size() < std::ranges::count(top, "") + bottom.size();
    const std::size_t width = std::max(top.size(), bottom.size());
    top.resize(width + 1);
    bottom.resize(width + 1);
    Cells names(width);
    std::string group;
    for (std::size_t c = 0; c < width; ++c) {
        const bool needy = needs_group(bottom, c);
        if (!top[c].empty() || !needy) group = needy ? top[c] : "";
        const bool repeated = !top[c].empty() && std::ranges::count(top, top[c]) > 1;
        const bool spans = top[c].empty() || (top[c + 1].empty() && !bottom[c + 1].empty());
        if (bottom[c].empty() || bottom[c] == top[c]) {
            names[c] = top[c];
        } else if (repeated || (spans && !group.empty())) {
            names[c] = (repeated ? top[c] : group) + "_" + bottom[c];
        } else {
            names[c] = spans || bottom_is_fuller ? bottom[c] : top[c];
        }
    }
    return names;
}

bool are_distinct(const Cells& names) {
    return std::ranges::all_of(
        names, [&](const std::string& name) { return name.empty() || std::ranges::count(names, name) == 1; });
}

/// Whether the record above the fullest one names groups of its columns, and is no title.
bool names_groups(const Record& above, const Record& header) {
    if (above.line + 1 != header.line || above.is_comment()) return false;
    const Cells names = joined(above.cells, header.cells);
    for (std::size_t c = 0; c < header.cells.size(); ++c) {
        const bool completes = header.cells[c].empty() ? above.filled() > 1 : needs_group(header.cells, c);
        if (completes && names[c] != header.cells[c]) return are_distinct(names);
    }
    return false;
}

/// The records of the header.
std::span<const Record> find_rows(const std::vector<Record>& head, const ReadOptions& options) {
    if (options.header_line == 0U || options.header_rows == 0U) return {};
    const Pattern pattern(head);
    const Record* fullest = options.header_line ? head.data() : pattern.find_header(head);
    if (fullest == nullptr) return {};
    std::size_t first = fullest - head.data();
    std::size_t end = first + 1;
    if (first > 0 && options.header_rows != 1U && names_groups(head[first - 1], *fullest)) --first;
    while (end + 1 < head.size() && end < first + most_header_rows && pattern.is_part_of_header(head[end])) ++end;
    return std::span(head).subspan(first, std::min(options.header_rows.value_or(end - first), head.size() - first));
}

/// R's write.table leaves the row names without a heading. Rows all one cell too long mean something else if their
/// first cells repeat.
bool lacks_heading_of_row_names(const std::vector<Record>& head, const Record& header) {
    const auto starts_with_name = [&](const Record& record) {
        return &record == &header ||
               std::ranges::count(head, record.cells[0], [](const Record& r) { return r.cells[0]; }) == 1;
    };
    return header.cells.size() + 1 == commonest(head, &Record::used_width) &&
           std::ranges::all_of(head, starts_with_name);
}

}  // namespace

Header read_header(const std::vector<Record>& head, Table& table) {
    const std::span<const Record> rows = find_rows(head, table.options);
    Header header;
    Cells names(commonest(head, [](const Record& record) { return record.cells.size(); }));
    if (rows.empty() && !table.options.header_line && !table.options.header_rows)
        notify(table.notices, Warning::no_header, "{} seems to have no header, so its columns are numbered.",
               table.file_name());
    if (!rows.empty()) {
        header = {rows.back().line, rows.front().cells};
        names = rows.size() > 1 ? joined(rows[0].cells, rows[1].cells) : header.cells;
        if (names[0].starts_with('#')) names[0] = std::string(trim(std::string_view(names[0]).substr(1)));
        if (table.delimited && lacks_heading_of_row_names(head, rows.front())) {
            names.emplace(names.begin());
            notify(
                table.notices, Warning::row_names,
                "The header of {} is one cell shorter than its rows, so the first column is taken to hold row names.",
                table.file_name());
        }
    }
    if (rows.size() > 1 && !table.options.header_rows)
        notify(table.notices, Warning::header_rows,
               "Lines {} to {} of {} are taken as its header, with names and units (--header-rows).", rows.front().line,
               header.last_line, table.file_name());
    table.options.header_line = rows.empty() ? 0 : rows.front().line;
    table.options.header_rows = rows.size();
    // A sheet's row ends at its last value, and columns without a name may lie beyond it.
    for (const Record& record : head) {
        if (!table.delimited) names.resize(std::max(names.size(), record.used_width()));
    }
    check_table_size(table, 0, names.size());
    for (std::string& name : names) {
        std::ranges::replace_if(
            name, [](char c) { return c == '\n' || c == '\r'; }, ' ');
        table.columns.push_back({.name = std::move(name)});
    }
    header.hashed_rows = 2 * std::ranges::count_if(head,
                                                   [&](const Record& record) {
                                                       return record.line > header.last_line && record.is_comment() &&
                                                              record.number_count() > 1;
                                                   }) >
                         std::ssize(head);
    return header;
}

}  // namespace bsps
