#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// The first stage of preparing a table: its rows' places. Fills in the coordinate columns and the CRS in `recipe`.
///
/// Rows without coordinates, or at a lone (0, 0), are skipped. Throws InputError if there are no coordinate columns or
/// they cannot be what the CRS says, and warns if they lie outside its area of use.
Dataset locate_rows(const Table& table, Recipe& recipe);

/// The places of coordinates in one system as another system has them, so that a datum shift is not ignored.
std::vector<Point> places_in(const Crs& target, const Crs& source, std::vector<double> x, std::vector<double> y);

}  // namespace bsps
