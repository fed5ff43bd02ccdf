#include "core/io/sheets/workbook.h"

#include <algorithm>
#include <utility>

#include "core/base/limits.h"
#include "core/base/text.h"

namespace bsps {

void SheetBuilder::extend(std::string& text, std::string_view more) const {
    if (text.size() + more.size() > limits::cell_bytes)
        refuse("{} has a cell longer than the limit of {}.", table_.file_name(),
               counted(limits::cell_bytes, "{} byte", "{} bytes"));
    text += more;
}

void SheetBuilder::count_bytes(std::size_t more) {
    bytes_ += more;
    if (bytes_ >= limits::sheet_bytes)
        refuse("{} has a sheet with more than the limit of 500 MB of text.", table_.file_name());
}

void SheetBuilder::set(std::size_t column, std::string_view text, CellType type) {
    text = trim(text);
    if (text.empty()) return;
    check_table_size(table_, 0, column + 1);
    count_bytes(text.size());
    row_.cells.resize(std::max(row_.cells.size(), column + 1));
    row_.types.resize(row_.cells.size());
    row_.cells[column] = text;
    row_.types[column] = type;
}

void SheetBuilder::end_row(std::size_t row, std::size_t repeats) {
    if (row_.cells.empty()) return;
    std::erase_if(hanging_, [&](const auto& entry) { return entry.second.last_row < row; });
    for (const auto& [column, merged] : hanging_) set(column, merged.text, merged.type);
    for (auto entry = merges_.lower_bound({row, 0}); entry != merges_.end() && entry->first.first == row; ++entry) {
        const std::size_t column = entry->first.second;
        if (column < row_.cells.size()) hanging_[column] = {entry->second, row_.cells[column], row_.types[column]};
    }
    check_table_size(table_, rows_ += repeats, row_.cells.size());
    for (const std::string& cell : row_.cells) count_bytes((repeats - 1) * cell.size());
    row_.line = row;
    ready_.emplace_back(std::exchange(row_, {}), repeats);
}

void SheetBuilder::collect(XmlStream& stream, const Job& job) {
    collect_records(
        [&](Record& record) {
            while (ready_.empty() && stream.advance()) job.check();
            if (ready_.empty()) return false;
            auto& [next, repeats] = ready_.front();
            if (repeats-- > 1) {
                record = next;
                ++next.line;
            } else {
                record = std::move(next);
                ready_.pop_front();
            }
            return true;
        },
        table_, job);
}

std::size_t choose_sheet(std::vector<std::string> names, Table& table) {
    if (names.empty()) refuse("{} has no rows.", table.file_name());
    table.layers = std::move(names);
    std::string& asked = table.options.layer;
    if (asked.empty()) asked = table.layers.front();
    const auto found = std::ranges::find(table.layers, asked);
    if (found == table.layers.end())
        refuse("{} has no layer \"{}\". It has {}.", table.file_name(), asked, listing(table.layers));
    return found - table.layers.begin();
}

}  // namespace bsps
