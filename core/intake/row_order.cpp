#include "core/intake/row_order.h"

#include <algorithm>
#include <compare>

#include "core/spatial/site_graph.h"

namespace bsps {

std::vector<std::size_t> along_map(const std::vector<std::size_t>& rows, const Dataset& data, const Table& table,
                                   const std::string& response) {
    std::vector<std::size_t> order = select(rows, z_curve_order(select(data.places, rows)));
    std::vector<std::tuple<int, std::string_view, const Column*>> columns;
    const Column* last = table.find(response);
    for (const Column& column : table.columns) {
        const bool whole = column.is_numeric() &&
                           std::ranges::none_of(column.numbers, [](double value) { return value > std::floor(value); });
        columns.emplace_back(&column == last ? 2 : static_cast<int>(whole), column.name, &column);
    }
    std::ranges::sort(columns);
    const auto by_cells = [&](std::size_t a, std::size_t b) {
        for (const auto& [rank, name, column] : columns) {
            const auto key = [&own = *column](std::size_t row) {
                return std::isnan(own.numbers[row]) ? std::pair(-infinity, own.is_word(row) ? own.text(row) : "")
                                                    : std::pair(own.numbers[row], std::string_view());
            };
            if (const auto sign = key(a) <=> key(b); std::is_neq(sign)) return std::is_lt(sign);
        }
        return false;
    };
    for (auto first = order.begin(); first != order.end();) {
        const auto end = std::find_if(first + 1, order.end(),
                                      [&](std::size_t row) { return data.places[row] != data.places[*first]; });
        std::sort(first, end, by_cells);
        first = end;
    }
    return order;
}

}  // namespace bsps
