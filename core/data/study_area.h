#pragma once

#include <functional>
#include <vector>

#include "core/data/dataset.h"
#include "core/geo/grid.h"

/// The places that the map is for. Folds are matched to them, and the expected error is their mean.
namespace bsps {

/// The rows that came without a response.
std::vector<std::size_t> rows_to_predict(const Dataset& data);

/// Takes a cell's coordinates and its place.
using CellTest = std::function<bool(double, double, const Point&)>;

/// Up to 1,000 cells that are spread evenly over the part of an extent that passes the test.
std::vector<Point> sample_cells(const Crs& crs, const Extent& extent, const CellTest& inside);

/// A sample of the cells inside the boundary or, with none, of those among the data and near them.
std::vector<Point> study_area_cells(const Dataset& data);

/// A sample of the rows to predict if there are any, and else those cells.
std::vector<Point> map_places(const Dataset& data);

}  // namespace bsps
