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
    std::vector<std::string> polygon_layers;
};

/// The outlines of one layer of a vector file, or else of all, in the first one's system. A point is a path of length
/// one.
Shapes read_shapes(const std::string& path, const std::string& only_layer = {});

}  // namespace bsps
