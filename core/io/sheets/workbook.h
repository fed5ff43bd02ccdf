#pragma once

#include <deque>
#include <map>
#include <string>

#include "core/io/sheets/xml.h"
#include "core/io/text/records.h"

/// GDAL reads workbooks too, but it does not say which cells are merged, are true numbers or were never computed.
namespace bsps {

/// Each reads a sheet into `table`, whose path and options are set, by the same rules as a text table.
void read_xlsx(const std::string& path, Table& table, const Job& job);
void read_ods(const std::string& path, Table& table, const Job& job);

/// Where a format's parser puts a sheet's cells. Rows count from 1, and columns from 0.
class SheetBuilder {
public:
    explicit SheetBuilder(Table& table) : table_(table) {}

    /// Adds to the text of a cell. Throws InputError at the limit.
    void extend(std::string& text, std::string_view more) const;
    void set(std::size_t column, std::string_view text, CellType type = CellType::text);
    /// The cell stands for those below it too, down to `last_row`. Known before its row ends.
    void merge(std::size_t row, std::size_t column, std::size_t last_row) { merges_[{row, column}] = last_row; }
    void end_row(std::size_t row, std::size_t repeats = 1);
    /// Cells can repeat a text that the file holds only once, so the file's size is no bound on theirs.
    void count_bytes(std::size_t more);
    /// Drives the parser that feeds this, and fills the table.
    void collect(XmlStream& stream, const Job& job);

private:
    struct Merged {
        std::size_t last_row;
        std::string text;
        CellType type;
    };

    Table& table_;
    Record row_;
    std::deque<std::pair<Record, std::size_t>> ready_;  ///< With how often each comes.
    std::size_t rows_ = 0;
    std::size_t bytes_ = 0;
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> merges_;
    std::map<std::size_t, Merged> hanging_;
};

/// Lists the sheets that have cells as the table's layers, and returns the place of the one to read.
std::size_t choose_sheet(std::vector<std::string> names, Table& table);

}  // namespace bsps
