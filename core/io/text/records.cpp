#include "core/io/text/records.h"

#include <algorithm>
#include <map>
#include <utility>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/text/header.h"

namespace bsps {
namespace {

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

/// A line that a database or Markdown draws, or a row of dashes for units.
bool is_rule(const Record& record) {
    const auto drawn = [](const std::string& cell) { return cell.find_first_not_of("-=+:`") == std::string::npos; };
    return std::ranges::all_of(record.cells, drawn);
}

/// Adds rows to a table, and counts those that are short.
class RowSink {
public:
    RowSink(Table& table, Header header) : table_(table), header_(std::move(header)) {}

    void add(const Record& record) {
        const std::size_t width = table_.columns.size();
        const std::size_t used = record.used_width();
        if (used == 0 || record.line <= header_.last_line || record.cells == header_.cells || is_rule(record)) return;
        if (record.is_comment() && !is_row_despite_mark(record, used)) {
            if (used > 1 && comments_++ == 0) first_comment_ = record.line;
            return;
        }
        // Under two rows of names, pandas gives the name of its index a row of its own.
        if (used == 1 && width > 2 && table_.rows() == 0 && table_.columns[0].name.empty() &&
            record.number_count() == 0) {
            table_.columns[0].name = record.cells[0];
            return;
        }
        // Notes under the table are known only once no row has followed them.
        if (width > 2 && table_.rows() > 0 && notes_.size() < most_notes &&
            ((used == 1 && is_prose(record.cells[0])) || is_summary(record))) {
            notes_.push_back(record);
            return;
        }
        for (const Record& note : std::exchange(notes_, {})) append(note, note.used_width());
        append(record, used);
    }

    void finish() {
        if (short_rows_ > 0) {
            notify(table_.notices, Warning::short_rows,
                   "{} has {} with fewer cells than the header, first on line {}. The last cells count as missing.",
                   table_.file_name(), counted(short_rows_, "{} row", "{} rows"), first_short_);
        }
        if (comments_ > 0)
            notify(table_.notices, Warning::footnotes,
                   "{} has {} with several cells that are taken for comments, not for rows, first on line {}.",
                   table_.file_name(), counted(comments_, "{} line", "{} lines"), first_comment_);
        if (!notes_.empty())
            notify(table_.notices, Warning::footnotes,
                   "The text from line {} of {} is taken for notes or totals under the table, not for rows.",
                   notes_.front().line, table_.file_name());
        std::erase_if(table_.columns,
                      [](const Column& column) { return column.name.empty() && column.characters.empty(); });
        for (std::size_t c = 0; c < table_.columns.size(); ++c) {
            if (table_.columns[c].name.empty()) table_.columns[c].name = fmt::format("column_{}", c + 1);
        }
    }

private:
    static constexpr std::size_t most_notes = 30;

    /// An ID such as #12 starts as a comment does. A sheet's row, or a short one, is known by its two coordinates.
    bool is_row_despite_mark(const Record& record, std::size_t used) const {
        const std::size_t width = table_.columns.size();
        const bool is_full = record.cells.size() == width && used > 1;
        return header_.hashed_rows || is_full || (used <= width && record.number_count() >= 2);
    }

    /// Of several words, in a column that holds nothing of the kind.
    bool is_prose(const std::string& cell) const {
        return cell.find(' ') != std::string::npos && read_number(cell).kind == NumberText::Kind::word &&
               table_.columns[0].text(table_.rows() - 1).find(' ') == std::string_view::npos;
    }

    /// It starts with a word such as Total, which its column does not hold otherwise.
    bool is_summary(const Record& record) const {
        const std::size_t c = std::ranges::find_if_not(record.cells, &std::string::empty) - record.cells.begin();
        const std::string& cell = record.cells[c];
        if (c >= table_.columns.size() || cell.size() > 12 || std::ranges::any_of(cell, is_digit)) return false;
        return among(simplified(cell),
                     "total totals grandtotal sum summe gesamt totale totaal somme suma mean average 合計") &&
               table_.columns[c].characters.find(cell) == std::string::npos;
    }

    void append(const Record& record, std::size_t used) {
        const std::size_t width = table_.columns.size();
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
            table_.columns[c].add(c < used ? std::string_view(record.cells[c]) : "",
                                  c < record.types.size() ? record.types[c] : CellType::text);
        table_.lines.push_back(record.line);
    }

    Table& table_;
    Header header_;
    std::vector<Record> notes_;
    std::size_t short_rows_ = 0;
    std::size_t first_short_ = 0;
    std::size_t comments_ = 0;  ///< Of more than one cell.
    std::size_t first_comment_ = 0;
};

}  // namespace

std::size_t Record::filled() const {
    return cells.size() - std::ranges::count(cells, "");
}

std::size_t Record::used_width() const {
    std::size_t width = cells.size();
    while (width > 0 && cells[width - 1].empty()) --width;
    return width;
}

std::size_t Record::number_count() const {
    return std::ranges::count_if(
        cells, [](const std::string& cell) { return read_number(cell).kind > NumberText::Kind::word; });
}

bool Record::is_comment() const {
    return !cells.empty() && (cells[0].starts_with('#') || cells[0].starts_with("//")) &&
           read_number(cells[0]).kind != NumberText::Kind::blank;
}

void check_table_size(const Table& table, std::size_t rows, std::size_t columns) {
    if (rows > limits::rows)
        refuse("{} has more than the limit of {}.", table.file_name(), counted(limits::rows, "{} row", "{} rows"));
    if (columns > limits::columns)
        refuse("{} has more than the limit of {}.", table.file_name(),
               counted(limits::columns, "{} column", "{} columns"));
    if (rows * columns > limits::table_cells)
        refuse("{} has more than the limit of {}.", table.file_name(),
               counted(limits::table_cells, "{} cell", "{} cells"));
}

void rename_duplicates(Table& table) {
    std::map<std::string, std::size_t> seen;
    for (Column& column : table.columns) {
        const std::string original = column.name;
        while (seen[column.name]++ > 0) column.name = fmt::format("{}_{}", original, seen[original]++);
        if (column.name != original)
            notify(table.notices, Warning::duplicate_column,
                   "{} has several columns named \"{}\". A later one is called \"{}\" here.", table.file_name(),
                   original, column.name);
    }
}

void collect_records(const RecordSource& next, Table& table, const Job& job, std::size_t bytes) {
    const std::optional<std::size_t> asked = table.options.header_line;
    std::vector<Record> head;
    Record record;
    while (head.size() < sampled_records && next(record)) {
        if (record.filled() > 0 && record.line >= asked.value_or(0)) head.push_back(record);
    }
    if (head.empty() && asked > 1U) refuse("{} has no line {}.", table.file_name(), asked.value_or(0));
    if (head.empty()) refuse("{} is empty.", table.file_name());
    RowSink sink(table, read_header(head, table));
    for (const Record& sampled : head) sink.add(sampled);
    if (head.size() == sampled_records) reserve_like_sample(table, bytes);
    while (next(record)) {
        if (record.line % 4096 == 0) job.check();
        sink.add(record);
    }
    sink.finish();
}

}  // namespace bsps
