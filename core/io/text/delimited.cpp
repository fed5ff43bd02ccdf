#include "core/io/text/delimited.h"

#include <algorithm>
#include <map>

#include <cmath>
#include "core/base/text.h"
#include "core/io/text/encoding.h"
#include "core/io/text/splitter.h"

namespace bsps {
namespace {

/// How many numbers the first records of one width hold, doubled if a header of that width stands above them.
/// Decimal commas also split rows evenly, but never the header.
std::size_t regularity(std::string_view text, char separator, Quoting quoting) {
    std::map<std::size_t, std::size_t> tally;
    std::map<std::size_t, bool> headed;
    try {
        Splitter splitter(text, separator, quoting, {});
        Record record;
        for (std::size_t read = 0; read < sampled_records && splitter.next(record); ++read) {
            if (record.cells.size() == 1) continue;
            std::size_t& numbers = tally[record.cells.size()];
            numbers += record.number_count();
            if (numbers == 0 && !record.cells[1].empty()) headed[record.cells.size()] = true;
        }
    } catch (const InputError&) {
        if (tally.empty()) return 0;  // otherwise the real reading will report it
    }
    std::size_t best = 0;
    for (const auto& [width, count] : tally) best = std::max(best, (count + 1) * (headed[width] ? 2 : 1));
    return best;
}

char detect_separator(std::string_view text, Quoting quoting) {
    char chosen = ',';
    std::size_t best = 0;
    for (const char separator : {'\t', ';', '|', ',', ' '}) {
        const std::size_t score = regularity(text, separator, quoting) * (separator == ' ' ? 1 : 20);
        if (score <= best) continue;
        best = score;
        chosen = separator;
    }
    return chosen;
}

/// GSLIB's files have a title, the number of columns, a line for each name, and then the rows. This puts the names on
/// one line, and keeps every row on its own.
void fold_gslib_header(std::string& text) {
    std::vector<std::string> lines = split(text.substr(0, 1U << 14U), '\n');
    const double count = lines.size() > 4 ? read_number(trim(lines[1])).with_point : 0;
    if (count < 2 || count != std::floor(count) || count + 3 > lines.size()) return;
    const auto width = static_cast<std::size_t>(count);
    std::ranges::replace(lines[width + 2], '\t', ' ');
    Record row{.cells = split(trim(lines[width + 2]), ' ')};
    if (row.filled() != width || row.number_count() != width) return;
    std::string header(width + 1, '\n');
    std::size_t length = lines[0].size() + lines[1].size() + 2;
    for (const std::string& name : std::span(lines).subspan(2, width)) {
        if (read_number(trim(name)).kind != NumberText::Kind::word || name.find('"') != std::string::npos) return;
        header += fmt::format("\"{}\" ", trim(name));
        length += name.size() + 1;
    }
    header.back() = '\n';
    text.replace(0, length, header);
    std::ranges::replace(text, '\t', ' ');
}

}  // namespace

void read_delimited(std::string bytes, Table& table, const Job& job) {
    ReadOptions& options = table.options;
    table.delimited = true;
    if (options.encoding.empty()) {
        options.encoding = detect_encoding(bytes);
        if (!options.encoding.starts_with("UTF-"))
            notify(table.notices, Warning::guessed_encoding,
                   "{} is read as {}. If names look wrong, name its encoding (--encoding).", table.file_name(),
                   options.encoding);
    }
    bytes = to_utf8(std::move(bytes), options.encoding, table.file_name());
    fold_gslib_header(bytes);
    std::string_view text = bytes;
    text = text.substr(0, text.find_last_not_of(std::string_view("\x1a\0", 2)) + 1);  // old end-of-file marks
    if (text.find('\0') != std::string_view::npos)
        refuse("{} is not a text table. Use CSV, xlsx, a shapefile, GeoPackage or GeoJSON.", table.file_name());

    const std::size_t hint = text.starts_with('"') ? 1 : 0;
    if (text.size() > hint + 4 && lower(text.substr(hint, 4)) == "sep=") {
        if (options.separator.empty()) options.separator = text.substr(hint + 4, 1);
        text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
    }
    if (options.separator.empty()) options.separator = detect_separator(text, options.quoting);
    if (options.separator.size() != 1 || static_cast<unsigned char>(options.separator[0]) >= 0x80)
        throw UsageError("The separator must be one plain character.");
    Splitter splitter(text, options.separator[0], options.quoting, table.file_name());
    collect_records(
        [&](Record& record) {
            if (record.line % 16384 == 1) job.report("Reading the file", splitter.progress());
            return splitter.next(record);
        },
        table, job, text.size());
    if (splitter.first_stray_line() > 0)
        notify(table.notices, Warning::stray_quotes,
               "{} has quotes that do not enclose a cell, first on line {}. They are read as text (--quotes).",
               table.file_name(), splitter.first_stray_line());
}

}  // namespace bsps
