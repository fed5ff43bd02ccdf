#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// A table with the recipe that it is read by, and its rows' places.
struct PlacedTable {
    const Table& table;
    const Recipe& recipe;
    const Dataset& data;

    /// Without any background points.
    std::size_t own_rows() const { return table.rows() - table.drawn_rows; }
};

/// Which rows of a later table are those of an earlier one. They are matched by ID if both have one, and else by place;
/// with dates, by date too. Several rows with the same key are matched in their order.
struct RowMatch {
    std::vector<std::optional<std::size_t>> earlier_of;  ///< By row of the later table.
    std::size_t shared = 0;
    std::size_t added = 0;
    std::vector<std::size_t> removed;  ///< Rows of the earlier table, in order.
    std::size_t changed = 0;           ///< Shared rows that differ in a column that both have.
    std::size_t moved = 0;             ///< Shared rows whose coordinates differ.
    bool by_id = false;

    /// Whether the earlier table had a response for this row of the later one.
    bool was_observed(const Dataset& earlier, std::size_t row) const {
        const std::optional<std::size_t>& before = earlier_of[row];
        return before && !std::isnan(earlier.observed[*before]);
    }

    static RowMatch of(const PlacedTable& earlier, const PlacedTable& later);
};

}  // namespace bsps
