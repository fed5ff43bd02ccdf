#include "core/io/records.h"

#include <algorithm>
#include <map>

#include "core/base/limits.h"
#include "core/base/text.h"

namespace bsps {
namespace {

std::size_t filled(const Record& record) {
    return std::ranges::count_if(record.cells, [](const std::string& cell) { return !cell.empty(); });
}

/// Up to the last cell that is not empty.
std::size_t used_width(const Record& record) {
    std::size_t width = record.cells.size();
    while (width > 0 && record.cells[width - 1].empty()) --width;
    return width;
}

bool is_comment(const Record& record) {
    return !record.cells.empty() && (record.cells[0].starts_with('#') || record.cells[0].starts_with("//")) &&
           read_number(record.cells[0]).kind != NumberText::Kind::blank;
}

std::size_t commonest(const std::vector<Record>& records, std::size_t (*measure)(const Record&)) {
    std::map<std::size_t, std::size_t> tally;
    for (const Record& record : records) ++tally[measure(record)];
    return std::ranges::max_element(tally, {}, [](const auto& entry) { return std::pair(entry.second, entry.first); })
        ->first;
}

/// The fullest record above the first that looks like data, or none if the data come first.
const Record* find_header(const std::vector<Record>& head) {
    const std::size_t typical_numbers = commonest(head, number_count);
    const std::size_t typical_cells = commonest(head, filled);
    const Record* best = nullptr;
    const auto merit = [&](const Record& record) {
        return std::pair(std::min(filled(record), typical_cells), !is_comment(record));
    };
    for (const Record& record : head) {
        const bool wide = 2 * filled(record) > typical_cells;
        const bool like_data = typical_numbers > 0 ? 2 * number_count(record) > typical_numbers : best != nullptr;
        if (wide && like_data && !is_comment(record)) break;
        if (wide && (best == nullptr || merit(record) > merit(*best))) best = &record;
    }
    return best;
}

void name_columns(const Record* header, const std::vector<Record>& head, Table& table) {
    const std::size_t data_width = commonest(head, used_width);
    std::vector<std::string> names =
        header != nullptr ? header->cells
                          : std::vector<std::string>(commonest(head, [](const Record& r) { return r.cells.size(); }));
    if (!names.empty() && names[0].starts_with('#')) names[0] = std::string(trim(std::string_view(names[0]).substr(1)));
    // R's write.table leaves the row names without a heading. Rows all one cell too long mean something else if their
    // first cells repeat.
    const auto starts_with_name = [&](const Record& record) {
        return &record == header ||
               std::ranges::count(head, record.cells[0], [](const Record& r) { return r.cells[0]; }) == 1;
    };
    if (header != nullptr && names.size() + 1 == data_width && std::ranges::all_of(head, starts_with_name)) {
        names.emplace(names.begin());
        notify(table.notices, "row_names",
               "The header of {} is one cell shorter than its rows, so the first column is taken to hold row names.",
               table.file_name());
    }
    check_table_size(table, 0, names.size());
    for (std::string& name : names) {
        std::ranges::replace_if(
            name, [](char c) { return c == '\n' || c == '\r'; }, ' ');
        table.columns.push_back({.name = std::move(name)});
    }
}

/// Makes room for a text of this length whose rows are like those so far.
void reserve_like_sample(Table& table, std::size_t bytes) {
    std::size_t sampled = 1;
    for (const Column& column : table.columns) sampled += column.characters.size() + column.ends.size();
    const double growth = 1.15 * bytes / sampled;
    if (growth * table.rows() > limits::rows || growth * table.rows() * table.columns.size() > limits::table_cells)
        return;
    for (Column& column : table.columns) {
        column.characters.reserve(growth * column.characters.size());
        column.ends.reserve(growth * column.ends.size());
    }
}

/// Adds rows to a table, and counts those that are short.
class RowSink {
public:
    RowSink(Table& table, const Record* header) : table_(table), header_(header) {}

    void add(const Record& record) {
        const std::size_t width = table_.columns.size();
        const std::size_t used = used_width(record);
        if (used == 0 || (is_comment(record) && (record.cells.size() != width || used == 1))) return;
        if (header_ != nullptr && (record.line <= header_->line || record.cells == header_->cells)) return;
        if (used > width) {
            refuse(
                "{}, row {} (line {}): it has {} cells, but the header has {}. Put quotes round any cell that holds "
                "the separator, or check the separator and header line.",
                table_.file_name(), table_.rows() + 1, record.line, used, width);
        }
        if (record.cells.size() < width && !table_.columns[record.cells.size()].name.empty() && table_.delimited &&
            short_rows_++ == 0)
            first_short_ = record.line;
        check_table_size(table_, table_.rows() + 1, width);
        for (std::size_t c = 0; c < width; ++c)
            table_.columns[c].add(c < used ? std::string_view(record.cells[c]) : "");
        table_.lines.push_back(record.line);
    }

    void finish() {
        if (short_rows_ > 0) {
            notify(table_.notices, "short_rows",
                   "{} has {} with fewer cells than the header, first on line {}. The last cells count as missing.",
                   table_.file_name(), counted(short_rows_, "row"), first_short_);
        }
        std::erase_if(table_.columns,
                      [](const Column& column) { return column.name.empty() && column.characters.empty(); });
        for (std::size_t c = 0; c < table_.columns.size(); ++c) {
            if (table_.columns[c].name.empty()) table_.columns[c].name = fmt::format("column_{}", c + 1);
        }
    }

private:
    Table& table_;
    const Record* header_;
    std::size_t short_rows_ = 0;
    std::size_t first_short_ = 0;
};

}  // namespace

std::size_t number_count(const Record& record) {
    return std::ranges::count_if(
        record.cells, [](const std::string& cell) { return read_number(cell).kind > NumberText::Kind::word; });
}

void check_table_size(const Table& table, std::size_t rows, std::size_t columns) {
    if (rows > limits::rows)
        refuse("{} has more than the limit of {}.", table.file_name(), counted(limits::rows, "row"));
    if (columns > limits::columns)
        refuse("{} has more than the limit of {}.", table.file_name(), counted(limits::columns, "column"));
    if (rows * columns > limits::table_cells)
        refuse("{} has more than the limit of {}.", table.file_name(), counted(limits::table_cells, "cell"));
}

void rename_duplicates(Table& table) {
    std::map<std::string, std::size_t> seen;
    for (Column& column : table.columns) {
        const std::string original = column.name;
        while (seen[column.name]++ > 0) column.name = fmt::format("{}_{}", original, seen[original]++);
        if (column.name != original)
            notify(table.notices, "duplicate_column",
                   "{} has several columns named \"{}\". A later one is called \"{}\" here.", table.file_name(),
                   original, column.name);
    }
}

void collect_records(const RecordSource& next, Table& table, const Job& job, std::size_t bytes) {
    const std::optional<std::size_t> asked = table.options.header_line;
    std::vector<Record> head;
    Record record;
    while (head.size() < sampled_records && next(record)) {
        if (filled(record) > 0 && record.line >= asked.value_or(0)) head.push_back(record);
    }
    if (head.empty() && asked > 1U) refuse("{} has no line {}.", table.file_name(), asked.value_or(0));
    if (head.empty()) refuse("{} is empty.", table.file_name());
    const Record* header = asked == 0U ? nullptr : &head.front();
    if (!asked) header = find_header(head);
    if (!asked && header == nullptr)
        notify(table.notices, "no_header", "{} seems to have no header, so its columns are numbered.",
               table.file_name());
    table.options.header_line = header != nullptr ? header->line : 0;
    name_columns(header, head, table);

    RowSink sink(table, header);
    for (const Record& sampled : head) sink.add(sampled);
    if (head.size() == sampled_records) reserve_like_sample(table, bytes);
    while (next(record)) {
        if (record.line % 4096 == 0) job.check();
        sink.add(record);
    }
    sink.finish();
}

}  // namespace bsps
