#pragma once

#include <memory>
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
    std::vector<std::string> fields;
    std::vector<std::vector<std::string>> records;  ///< By feature, then field. One may lack the last fields.
    std::string path;

    /// Empty if there is no such cell.
    std::string cell(std::size_t feature, const std::string& field) const;
};
using KeptShapes = std::vector<std::shared_ptr<const Shapes>>;

/// The outlines of one layer of a vector file, or else of all, in the first one's system. A point is a path of length
/// one.
Shapes read_shapes(const std::string& path, const std::string& only_layer = {});

/// The same, or the copy that was kept if the file is gone.
Shapes shapes_at(const std::string& path, const KeptShapes& kept);

/// Whether a boundary is written out as a polygon in well-known text, and not given as a path.
bool is_written_polygon(const std::string& boundary);
/// Its rings, in the system `crs`. Throws InputError if it is malformed.
Shapes written_polygon(const std::string& text, const Crs& crs);

}  // namespace bsps
