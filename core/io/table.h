#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/io/number_text.h"

namespace bsps {

/// How to read a file. What is left empty is detected; a table reports what was used in the same form.
struct ReadOptions {
    std::string encoding;
    std::string separator;
    DecimalMark decimal = DecimalMark::automatic;
    std::optional<std::size_t> header_line;  ///< Counted from 1; 0 means that there is no header.
    std::string layer;                       ///< Or the sheet of a workbook.
    std::vector<std::string> missing_words;  ///< Beside NA and its like.

    bool operator==(const ReadOptions&) const = default;
};

/// A column keeps each cell's text as it was written, and beside it the number that the text stands for.
struct Column {
    std::string name;
    std::string characters;
    std::vector<std::uint32_t> ends;  ///< Of each cell in `characters`.

    // Filled in by `interpret`.
    std::vector<double> numbers;           ///< Missing for blanks, words and placeholders.
    std::vector<std::uint32_t> word_rows;  ///< Cells that are neither numbers nor missing.
    std::size_t number_count = 0;
    std::optional<std::size_t> ambiguous_row;  ///< A cell like 1,234 that the file does not settle.
    std::optional<double> placeholder;         ///< A value like -9999 that was taken as missing.

    void add(std::string_view cell);
    std::string_view text(std::size_t row) const;
    bool is_word(std::size_t row) const;
    bool is_missing(std::size_t row) const;
    /// Mostly numbers, even if a few words have strayed in.
    bool is_numeric() const { return number_count > word_rows.size(); }
};

struct Table {
    std::string path;
    ReadOptions options;  ///< As used.
    bool delimited = false;
    std::vector<Column> columns;
    std::vector<std::uint32_t> lines;  ///< Where each row starts in a text file or sheet; else empty.
    std::string x_column;              ///< Set if the file has geometry, which then fills two columns.
    std::string y_column;
    std::string crs;
    std::vector<std::string> layers;  ///< All that the file offers.
    Notices notices;

    std::size_t rows() const { return columns.empty() ? 0 : columns.front().ends.size(); }
    std::string file_name() const;
    std::vector<std::string> names() const;
    /// By exact name, else ignoring case and punctuation, else as a shapefile would have cut it. Null if absent.
    const Column* find(std::string_view name) const;
    /// Throws InputError, listing the columns, if it is absent.
    const Column& column(std::string_view name) const;
    /// The column's numbers. Throws InputError naming the first cell that is a word or is ambiguous.
    const std::vector<double>& numbers(std::string_view name, Notices& warnings) const;
    /// For messages: file, row and column.
    std::string locate(std::size_t row, std::string_view column_name) const;
};

/// An InputError about one cell, so that a window can show it and offer the remedy.
class CellError : public InputError {
public:
    CellError(const std::string& message, std::size_t at_row, std::string stray_word = {})
        : InputError(message), row(at_row), word(std::move(stray_word)) {}

    std::size_t row;
    std::string word;  ///< If the cell would be accepted once this counted as missing.
};

/// Reads every column's text as numbers, settling the decimal mark from the whole table.
/// Records the mark in `table.options` when the whole table agrees on it.
void interpret(Table& table);

Column numeric_column(std::string name, const std::vector<double>& values);

}  // namespace bsps
