#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/base/point.h"

namespace bsps {

/// Nearest-neighbour search. The points must outlive the index. Queries may run on several threads at once.
class PointIndex {
public:
    explicit PointIndex(std::span<const Point> points);
    ~PointIndex();
    PointIndex(const PointIndex&) = delete;
    PointIndex& operator=(const PointIndex&) = delete;

    /// Fills both spans with the nearest points, closest first, and returns how many were found.
    std::size_t nearest(const Point& target, std::span<std::uint32_t> found, std::span<double> squared_distances) const;
    /// The closest point and its distance.
    std::pair<std::uint32_t, double> closest(const Point& target) const;
    /// The points strictly inside a radius, with their squared distances, in no order.
    void within(const Point& target, double squared_radius, std::vector<std::pair<std::uint32_t, double>>& found) const;
    /// The points that lie exactly there, in order.
    std::vector<std::uint32_t> at(const Point& place) const;

private:
    struct Tree;
    std::unique_ptr<Tree> tree_;
};

/// The distance from each of up to 2,000 evenly chosen points to its `rank`-th nearest other point.
std::vector<double> neighbour_distances(std::span<const Point> points, const PointIndex& index, std::size_t rank);

/// The median distance between two points, over up to 1,000 evenly chosen ones.
double median_distance(std::span<const Point> points);

/// Places farther than this from every site count as far from the data.
double reach_of(std::span<const Point> sites, const PointIndex& index);

/// Sorted, and each once.
std::vector<Point> distinct_places(std::vector<Point> places);

}  // namespace bsps
