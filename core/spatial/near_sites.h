#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/spatial/point_index.h"

namespace bsps {

/// The nearest sites to each of a stream of places. Where the places come close together, as a raster's cells do, it
/// picks them from a short list instead of searching the tree. Use one per thread.
class NearSites {
public:
    NearSites(const PointIndex& index, std::span<const Point> sites) : index_(index), sites_(sites) {}

    /// As `PointIndex::nearest`, but that ties may fall either way.
    void find(const Point& place, std::span<std::uint32_t> found, std::span<double> squared);

private:
    bool pick(const Point& place, std::span<std::uint32_t> found, std::span<double> squared);

    const PointIndex& index_;
    std::span<const Point> sites_;
    Point last_{};
    double last_radius_ = 0;
    Point centre_{};
    double radius_ = 0;  ///< The list has every site that is nearer than this to the centre.
    std::vector<std::pair<double, std::uint32_t>> list_;
};

}  // namespace bsps
