#pragma once

#include <string>
#include <string_view>

#include "core/io/text/records.h"

namespace bsps {

/// Splits text into records. A quote opens a cell only at its start, so inch marks and seconds of arc are plain text.
///
/// Some programs never quote, and their users' quotes would swallow cells and rows. So with automatic quoting, a line
/// that does not fit the table is read again with its quotes as text, and that reading is kept if it fits.
class Splitter {
public:
    Splitter(std::string_view text, char separator, Quoting quoting, std::string file)
        : text_(text), separator_(separator), quoting_(quoting), file_(std::move(file)) {}

    /// False at the end. Throws InputError for a quote that is not closed, and at the limits on size.
    bool next(Record& record);
    double progress() const { return static_cast<double>(at_) / text_.size(); }
    /// The first line whose quotes were taken as text; zero if there is none.
    std::size_t first_stray_line() const { return first_stray_line_; }

private:
    bool ends_cell(char c) const { return c == separator_ || c == '\n' || c == '\r'; }
    std::string_view rest_of_line() const;
    void check_length(std::size_t bytes) const;
    void read_record(Record& record, bool quoting);
    void read_cell(std::string& cell, bool quoting);
    void read_quoted(std::string& cell);
    bool read_without_quotes(Record& record, bool would_join_lines);

    std::string_view text_;
    char separator_;
    Quoting quoting_;
    std::string file_;
    std::size_t line_ = 1;
    std::size_t at_ = 0;
    std::size_t width_ = 0;  ///< Of the record before.
    bool quoted_ = false;    ///< Whether the last record had a quoted cell.
    std::size_t first_stray_line_ = 0;
};

}  // namespace bsps
