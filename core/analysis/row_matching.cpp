#include "core/analysis/row_matching.h"

#include <unordered_map>

#include "core/base/text.h"
#include "core/io/date_column.h"

namespace bsps {
namespace {

/// A number counts by its value, since a spreadsheet may write it another way.
std::string cell_key(const Column& column, std::size_t row) {
    const bool is_number = !std::isnan(column.numbers[row]) && !std::ranges::binary_search(column.bound_rows, row);
    return is_number ? exact_text(column.numbers[row]) : std::string(column.text(row));
}

std::vector<std::string> keys_of(const PlacedTable& own, bool by_id) {
    const Column* ids = by_id ? &own.table.column(own.recipe.id) : nullptr;
    const std::vector<const Column*> dates = time_columns(own.table, own.recipe.time);
    std::vector<std::string> keys;
    keys.reserve(own.own_rows());
    for (std::size_t row = 0; row < own.own_rows(); ++row) {
        std::string key = by_id ? std::string(trim(ids->text(row)))
                                : fmt::format("{:.12g} {:.12g}", own.data.x[row], own.data.y[row]);
        for (const Column* column : dates) key += '\n' + cell_key(*column, row);
        keys.push_back(std::move(key));
    }
    return keys;
}

}  // namespace

RowMatch RowMatch::of(const PlacedTable& earlier, const PlacedTable& later) {
    RowMatch match;
    match.by_id = !earlier.recipe.id.empty() && !later.recipe.id.empty();
    std::unordered_map<std::string, std::vector<std::size_t>> waiting;
    std::vector<std::string> keys = keys_of(earlier, match.by_id);
    for (std::size_t row = keys.size(); row-- > 0;) waiting[std::move(keys[row])].push_back(row);
    std::vector<std::pair<const Column*, const Column*>> columns;
    for (const Column& column : earlier.table.columns) {
        if (const Column* other = later.table.find(column.name)) columns.emplace_back(&column, other);
    }
    keys = keys_of(later, match.by_id);
    match.earlier_of.resize(later.table.rows());
    for (std::size_t row = 0; row < keys.size(); ++row) {
        const auto found = waiting.find(keys[row]);
        if (found == waiting.end() || found->second.empty()) {
            ++match.added;
            continue;
        }
        const std::size_t before = found->second.back();
        found->second.pop_back();
        match.earlier_of[row] = before;
        ++match.shared;
        const auto differs = [&](const auto& pair) {
            return pair.first->text(before) != pair.second->text(row) &&
                   cell_key(*pair.first, before) != cell_key(*pair.second, row);
        };
        if (std::ranges::any_of(columns, differs)) ++match.changed;
        const double shift =
            std::hypot(earlier.data.x[before] - later.data.x[row], earlier.data.y[before] - later.data.y[row]);
        if (shift > 1e-6 * std::hypot(later.data.x[row], later.data.y[row])) ++match.moved;
    }
    for (const auto& [key, rows] : waiting) match.removed.insert(match.removed.end(), rows.begin(), rows.end());
    std::ranges::sort(match.removed);
    return match;
}

}  // namespace bsps
