#include "core/io/delimited.h"

#include <algorithm>
#include <map>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/encoding.h"
#include "core/io/records.h"

namespace bsps {
namespace {

/// Splits text into records. A quote opens a cell only at its start, so inch marks and seconds of arc are plain text.
class Splitter {
public:
    Splitter(std::string_view text, char separator, std::string file)
        : text_(text), separator_(separator), file_(std::move(file)) {}

    bool next(Record& record) {
        if (at_ >= text_.size()) return false;
        record.line = line_;
        // A comment's quotes need not pair up.
        const bool quoting = text_[at_] != '#' || text_.substr(at_).starts_with("#N/A");
        std::size_t count = 0;
        for (bool more = true; more; ++count) {
            if (count > limits::columns)
                refuse("{} has more than the limit of {}.", file_, counted(limits::columns, "column"));
            if (count == record.cells.size()) record.cells.emplace_back();
            read_cell(record.cells[count], quoting);
            more = at_ < text_.size() && text_[at_] == separator_;
            at_ += !more && text_.substr(at_).starts_with("\r\n") ? 2 : 1;
            at_ = std::min(at_, text_.size());
        }
        record.cells.resize(count);
        ++line_;
        return true;
    }

    double progress() const { return static_cast<double>(at_) / text_.size(); }

private:
    bool ends_cell(char c) const { return c == separator_ || c == '\n' || c == '\r'; }

    void check_length(std::size_t bytes) const {
        if (bytes > limits::cell_bytes)
            refuse("{}, line {}: a cell is longer than the limit of {}. Is a quote left open?", file_, line_,
                   counted(limits::cell_bytes, "byte"));
    }

    void read_quoted(std::string& cell) {
        const std::size_t opened = line_;
        for (++at_;; ++at_) {
            if (at_ >= text_.size()) refuse("{}, line {}: a quote is opened and never closed.", file_, opened);
            char c = text_[at_];
            if (c == '"') {
                if (!text_.substr(++at_).starts_with('"')) break;
            } else if (c == '\r' || c == '\n') {
                at_ += text_.substr(at_).starts_with("\r\n") ? 1 : 0;
                c = '\n';
                ++line_;
            }
            cell += c;
            check_length(cell.size());
        }
        // A stray quote that another stray quote closes would swallow the rows between them without a trace.
        const std::size_t after = text_.find_first_not_of(separator_ == ' ' ? "" : " ", at_);
        if (line_ > opened && after < text_.size() && !ends_cell(text_[after]))
            refuse("{}, line {}: a quote is opened and not closed at the end of a cell.", file_, opened);
        cell = std::string(trim(cell));
    }

    void read_cell(std::string& cell, bool quoting) {
        cell.clear();
        while (at_ < text_.size() && text_[at_] == ' ') ++at_;
        if (quoting && at_ < text_.size() && text_[at_] == '"') read_quoted(cell);
        const std::size_t start = at_;
        at_ = std::find_if(text_.begin() + at_, text_.end(), [this](char c) { return ends_cell(c); }) - text_.begin();
        check_length(at_ - start);
        cell.append(trim(text_.substr(start, at_ - start)));
        // Spreadsheets protect leading zeros as ="00123".
        if (cell.size() > 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1)
            cell = cell.substr(2, cell.size() - 3);
    }

    std::string_view text_;
    char separator_;
    std::string file_;
    std::size_t line_ = 1;
    std::size_t at_ = 0;
};

/// How many numbers the first records of one width hold, doubled if a header of that width stands above them.
/// Decimal commas also split rows evenly, but never the header.
std::size_t regularity(std::string_view text, char separator) {
    std::map<std::size_t, std::size_t> tally;
    std::map<std::size_t, bool> headed;
    try {
        Splitter splitter(text, separator, {});
        Record record;
        for (std::size_t read = 0; read < sampled_records && splitter.next(record); ++read) {
            if (record.cells.size() == 1) continue;
            std::size_t& numbers = tally[record.cells.size()];
            numbers += number_count(record);
            if (numbers == 0 && !record.cells[1].empty()) headed[record.cells.size()] = true;
        }
    } catch (const InputError&) {
        if (tally.empty()) return 0;  // otherwise the real reading will report it
    }
    std::size_t best = 0;
    for (const auto& [width, count] : tally) best = std::max(best, (count + 1) * (headed[width] ? 2 : 1));
    return best;
}

char detect_separator(std::string_view text) {
    char chosen = ',';
    std::size_t best = 0;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        const std::size_t score = regularity(text, separator) * (separator == ' ' ? 1 : 20);
        if (score <= best) continue;
        best = score;
        chosen = separator;
    }
    return chosen;
}

}  // namespace

void read_delimited(std::string bytes, Table& table, const Job& job) {
    ReadOptions& options = table.options;
    table.delimited = true;
    if (options.encoding.empty()) {
        options.encoding = detect_encoding(bytes);
        if (!options.encoding.starts_with("UTF-"))
            notify(table.notices, "guessed_encoding",
                   "{} is read as {}. If names look wrong, name its encoding (--encoding).", table.file_name(),
                   options.encoding);
    }
    bytes = to_utf8(std::move(bytes), options.encoding, table.file_name());
    std::string_view text = bytes;
    text = text.substr(0, text.find_last_not_of(std::string_view("\x1a\0", 2)) + 1);  // old end-of-file marks
    if (text.find('\0') != std::string_view::npos)
        refuse("{} is not a text table. Use CSV, xlsx, a shapefile, GeoPackage or GeoJSON.", table.file_name());

    const std::size_t hint = text.starts_with('"') ? 1 : 0;
    if (text.size() > hint + 4 && lower(text.substr(hint, 4)) == "sep=") {
        if (options.separator.empty()) options.separator = text.substr(hint + 4, 1);
        text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
    }
    if (options.separator.empty()) options.separator = detect_separator(text);
    if (options.separator.size() != 1 || static_cast<unsigned char>(options.separator[0]) >= 0x80)
        throw UsageError("The separator must be one plain character.");
    Splitter splitter(text, options.separator[0], table.file_name());
    collect_records(
        [&](Record& record) {
            if (record.line % 16384 == 1) job.report("Reading the file", splitter.progress());
            return splitter.next(record);
        },
        table, job, text.size());
}

}  // namespace bsps
