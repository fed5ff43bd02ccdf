#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/io/text/date_text.h"
#include "core/io/text/number_text.h"

namespace bsps {

/// Whether quotes enclose cells, or are text like any other.
enum class Quoting : std::uint8_t { automatic, yes, no };
template <>
struct Names<Quoting> {
    static constexpr std::array list{"auto", "yes", "no"};
};

/// How to read a file. What is left empty is detected; a table reports what was used in the same form.
struct ReadOptions {
    std::string encoding;
    std::string separator;
    DecimalMark decimal = DecimalMark::automatic;
    std::optional<std::size_t> header_line;  ///< Counted from 1; 0 means that there is no header.
    std::string layer;                       ///< Or the sheet of a workbook.
    std::vector<std::string> missing_words;  ///< Beside NA and its like.
    std::optional<std::size_t> header_rows;  ///< With any second row of names, and rows of units.
    Quoting quoting = Quoting::automatic;
    DateOrder dates = DateOrder::automatic;
    std::vector<std::string> true_values;       ///< Numbers such as -99 that are not placeholders.
    std::vector<std::string> undetected_words;  ///< Beside <LOD and its like.
    std::string stations;                       ///< A table of places, if the file has a column for each of them.
    std::string values_name;                    ///< Of the one column that those then become.

    bool operator==(const ReadOptions&) const = default;
};

/// What a file says that a cell is. Text files say nothing.
enum class CellType : std::uint8_t {
    text,
    number,  ///< Its text then has a decimal point, whatever the table's mark.
    formula  ///< That no spreadsheet has computed.
};

/// A column keeps each cell's text as it was written, and beside it the number that the text stands for.
struct Column {
    std::string name;
    std::string characters;
    std::vector<std::uint32_t> ends;  ///< Of each cell in `characters`.
    std::vector<CellType> types;      ///< Cells beyond its end are text.

    // Filled in by `interpret`.
    std::vector<double> numbers;            ///< Missing for blanks, words and placeholders.
    std::vector<std::uint32_t> word_rows;   ///< Cells that are neither numbers nor missing.
    std::vector<std::uint32_t> bound_rows;  ///< Cells such as <0.5, whose number is the limit.
    std::size_t number_count = 0;
    std::optional<std::size_t> ambiguous_row;  ///< A cell like 1,234 or 03/04/2021 that the file does not settle.
    std::vector<double> placeholders;          ///< Values like -9999 that were taken as missing.
    /// Unless it is `none`, the numbers are days since 1970. It is `automatic` for dates that need no order.
    DateOrder dates = DateOrder::none;
    bool classes = false;  ///< A raster's codes, whose text is their names.

    void add(std::string_view cell, CellType type = CellType::text);
    std::string_view text(std::size_t row) const;
    CellType type(std::size_t row) const { return row < types.size() ? types[row] : CellType::text; }
    bool is_word(std::size_t row) const;
    bool is_missing(std::size_t row) const;
    bool holds_dates() const { return dates != DateOrder::none; }
    /// Mostly numbers, even if a few words have strayed in; or formulas, which are meant to be.
    bool is_numeric() const {
        return number_count > word_rows.size() || (!word_rows.empty() && type(word_rows.front()) == CellType::formula);
    }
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
    std::vector<std::string> layers;  ///< All that the file offers. Of a raster, its bands' descriptions.
    Notices notices;
    bool axes_in_doubt = false;  ///< The geometry came from pairs of numbers that could be either way round.
    bool sampled = false;        ///< From a raster, with the columns band1, band2, ...
    std::size_t drawn_rows = 0;  ///< Background points, which follow the rows of the file.

    std::size_t rows() const { return columns.empty() ? 0 : columns.front().ends.size(); }
    std::string file_name() const;
    std::vector<std::string> names() const;
    /// Whether no name is longer than a shapefile allows, so that some may have been cut short.
    bool has_short_names() const;
    /// By exact name, else ignoring case and punctuation, else by a band's description, else as a shapefile would have
    /// cut it, if that leaves no doubt. Null if absent.
    const Column* find(std::string_view name) const;
    /// Throws InputError, listing the columns, if it is absent.
    const Column& column(std::string_view name) const;
    /// The column's numbers. Throws InputError naming the first cell that is a word or is ambiguous.
    const std::vector<double>& numbers(std::string_view name, Notices& warnings) const;
    /// Tells of the placeholders in a column, and of a name that had been cut short. `numbers` does this too.
    void tell_of_guesses(std::string_view name, Notices& warnings) const;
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

/// Reads every column's text as numbers or dates, settling the decimal mark and the order of dates from the whole
/// table. Records them in `table.options` when the whole table agrees. A column that `trained` has too is read as it
/// was there: a few new rows say little by themselves about what is a placeholder.
void interpret(Table& table, const Table* trained = nullptr);

Column numeric_column(std::string name, const std::vector<double>& values);

}  // namespace bsps
