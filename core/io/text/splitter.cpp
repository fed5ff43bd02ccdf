#include "core/io/text/splitter.h"

#include <algorithm>

#include "core/base/limits.h"
#include "core/base/text.h"

namespace bsps {
namespace {

/// The length of R's c(1, 2) or list(c(1, 2)), which write.csv does not quote. Zero for any other text.
std::size_t r_vector_length(std::string_view text) {
    if (!text.starts_with("c(") && !text.starts_with("list(")) return 0;
    std::size_t depth = 0;
    for (std::size_t at = 0; at < std::min(text.size(), limits::cell_bytes) && text[at] != '\n' && text[at] != '\r';
         ++at) {
        depth += text[at] == '(' ? 1 : 0;
        if (text[at] == ')' && --depth == 0) return at + 1;
    }
    return 0;
}

}  // namespace

bool Splitter::next(Record& record) {
    if (at_ >= text_.size()) return false;
    const std::size_t start = at_;
    const std::size_t line = line_;
    // A comment's quotes need not pair up.
    const bool quoting =
        quoting_ != Quoting::no && (text_[at_] != '#' || std::ranges::count(rest_of_line(), '"') % 2 == 0);
    const auto second_try = [&](bool would_join_lines) {
        if (quoting_ != Quoting::automatic || !quoted_ || width_ < 2) return false;
        Splitter again = *this;
        again.at_ = start;
        again.line_ = line;
        if (!again.read_without_quotes(record, would_join_lines)) return false;
        *this = again;
        return true;
    };
    try {
        read_record(record, quoting);
        const bool joined = line_ > line + 1;
        if (joined || record.cells.size() != width_) second_try(joined);
    } catch (const InputError&) {
        if (!second_try(false)) throw;
    }
    if (record.cells.size() > 1) width_ = record.cells.size();
    return true;
}

/// A cell may truly run on over a line break, unless the next line is a whole row itself.
bool Splitter::read_without_quotes(Record& record, bool would_join_lines) {
    Record plain;
    read_record(plain, false);
    if (plain.cells.size() != width_) return false;
    if (would_join_lines) {
        Record following;
        Splitter(*this).read_record(following, false);
        if (following.cells.size() != width_ || following.number_count() < 2 || plain.number_count() < 2) return false;
    }
    for (std::string& cell : plain.cells) {
        if (cell.size() > 1 && cell.starts_with('"') && cell.find('"', 1) == cell.size() - 1)
            cell = cell.substr(1, cell.size() - 2);
    }
    if (first_stray_line_ == 0) first_stray_line_ = plain.line;
    record = std::move(plain);
    return true;
}

std::string_view Splitter::rest_of_line() const {
    return text_.substr(at_, text_.find_first_of("\r\n", at_) - at_);
}

void Splitter::check_length(std::size_t bytes) const {
    if (bytes > limits::cell_bytes)
        refuse("{}, line {}: a cell is longer than the limit of {}. Is a quote left open?", file_, line_,
               counted(limits::cell_bytes, "{} byte", "{} bytes"));
}

void Splitter::read_record(Record& record, bool quoting) {
    record.line = line_;
    quoted_ = false;
    std::size_t count = 0;
    for (bool more = true; more; ++count) {
        if (count > limits::columns)
            refuse("{} has more than the limit of {}.", file_, counted(limits::columns, "{} column", "{} columns"));
        if (count == record.cells.size()) record.cells.emplace_back();
        read_cell(record.cells[count], quoting);
        more = at_ < text_.size() && text_[at_] == separator_;
        at_ += !more && text_.substr(at_).starts_with("\r\n") ? 2 : 1;
        at_ = std::min(at_, text_.size());
    }
    record.cells.resize(count);
    ++line_;
}

void Splitter::read_quoted(std::string& cell) {
    quoted_ = true;
    const std::size_t opened = line_;
    const std::size_t start = at_;
    bool escaped = false;
    for (++at_;; ++at_) {
        if (at_ >= text_.size()) refuse("{}, line {}: a quote is opened and never closed.", file_, opened);
        char c = text_[at_];
        // R's write.table escapes with a backslash. The first such quote shows that, by neither ending the cell nor
        // being doubled.
        if (c == '\\' && at_ + 2 < text_.size() && text_[at_ + 1] == '"' &&
            (escaped || (text_[at_ + 2] != '"' && !ends_cell(text_[at_ + 2])))) {
            escaped = true;
            c = text_[++at_];
        } else if (c == '"') {
            if (!text_.substr(++at_).starts_with('"')) break;
        } else if (c == '\r' || c == '\n') {
            at_ += text_.substr(at_).starts_with("\r\n") ? 1 : 0;
            c = '\n';
            ++line_;
        }
        cell += c;
        check_length(cell.size());
    }
    const std::size_t after = text_.find_first_not_of(separator_ == ' ' ? "" : " ", at_);
    if (after >= text_.size() || ends_cell(text_[after])) {
        cell = std::string(trim(cell));
        return;
    }
    // A stray quote that another stray quote closes would swallow the rows between them without a trace.
    if (line_ > opened) refuse("{}, line {}: a quote is opened and not closed at the end of a cell.", file_, opened);
    // The quotes are about a part of the cell, as in "Old" mill.
    at_ = after;
    cell = text_.substr(start, at_ - start);
}

void Splitter::read_cell(std::string& cell, bool quoting) {
    cell.clear();
    while (at_ < text_.size() && text_[at_] == ' ') ++at_;
    if (quoting && at_ < text_.size() && text_[at_] == '"') read_quoted(cell);
    const std::size_t start = at_;
    at_ += r_vector_length(text_.substr(at_));
    at_ = std::find_if(text_.begin() + at_, text_.end(), [this](char c) { return ends_cell(c); }) - text_.begin();
    check_length(at_ - start);
    cell.append(trim(text_.substr(start, at_ - start)));
    // Spreadsheets protect leading zeros as ="00123".
    if (cell.size() > 3 && cell.starts_with("=\"") && cell.find('"', 2) == cell.size() - 1)
        cell = cell.substr(2, cell.size() - 3);
}

}  // namespace bsps
