#pragma once

#include <string>
#include <vector>

#include "core/geo/crs.h"

namespace bsps {

struct Path {
    std::vector<double> x;
    std::vector<double> y;
    bool closed = false;  ///< A ring of a polygon. Holes are rings too: inside means within an odd number of them.
    std::size_t feature = 0;
};

struct Shapes {
    Crs crs;
    std::vector<Path> paths;
};

/// The outlines of all layers of a vector file, in the first layer's system. A point is a path of length one.
Shapes read_shapes(const std::string& path);

}  // namespace bsps
