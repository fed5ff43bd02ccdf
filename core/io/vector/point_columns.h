#pragma once

#include <vector>

#include "core/io/gdal.h"
#include "core/io/table.h"

namespace bsps {

/// Gathers one point a row, and adds them to a table as its geometry, in two columns. Heights that differ make a third.
class PointColumns {
public:
    /// Null for a row without a place.
    void add(OGRGeometryH geometry);
    void add(double x, double y);
    /// Does nothing if no row has a place.
    void attach(Table& table) const;

private:
    std::vector<double> x_;
    std::vector<double> y_;
    std::vector<double> z_;
    std::size_t reduced_ = 0;
};

}  // namespace bsps
