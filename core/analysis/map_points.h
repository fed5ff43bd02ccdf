#pragma once

#include "core/cartography/layers.h"

namespace bsps {

/// What a view shows at a run's own rows. Rows of different dates never lie over each other: a place has the row of the
/// view's date, or one row that stands for all of its own.
struct MapPoints {
    std::vector<float> values;    ///< By row. A total is missing where a place lacks any of its dates.
    std::vector<float> evidence;  ///< Likewise. Empty if the layer is never in doubt.
    std::optional<Rows> shown;    ///< Empty if all are.

    /// `view` must be settled.
    static MapPoints of(const Run& run, const MapView& view, const Job& job);
};

/// These rows by place, in the order of the places.
std::vector<Rows> rows_by_place(const Dataset& data, Rows rows);
/// Each place's mean of the values that are not missing, at its first row, and missing at all others.
MapPoints means_by_place(const Dataset& data, const Rows& rows, const std::vector<float>& values);

}  // namespace bsps
