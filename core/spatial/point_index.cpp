#include "core/spatial/point_index.h"

#include <nanoflann.hpp>

#include "core/base/numeric.h"

namespace bsps {
namespace {

struct Cloud {
    std::span<const Point> points;

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t index, std::size_t axis) const { return points[index][axis]; }
    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
        return false;
    }
};

/// Collects a search by radius. The library's own collector has other types in each of its versions.
struct Inside {
    using DistanceType = double;
    using IndexType = std::uint32_t;

    double squared_radius;
    std::vector<std::pair<std::uint32_t, double>>& found;

    std::size_t size() const { return found.size(); }
    static bool full() { return true; }
    static void sort() {}
    // NOLINTBEGIN(readability-identifier-naming): the library's names.
    double worstDist() const { return squared_radius; }
    bool addPoint(double squared, std::uint32_t index) {
        if (squared < squared_radius) found.emplace_back(index, squared);
        return true;
    }
    // NOLINTEND(readability-identifier-naming)
};

}  // namespace

struct PointIndex::Tree {
    explicit Tree(std::span<const Point> points) : cloud{points}, search(3, cloud, {16}) {}

    Cloud cloud;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, 3, std::uint32_t> search;
};

PointIndex::PointIndex(std::span<const Point> points) : tree_(std::make_unique<Tree>(points)) {}
PointIndex::~PointIndex() = default;

std::size_t PointIndex::nearest(const Point& target, std::span<std::uint32_t> found,
                                std::span<double> squared_distances) const {
    return tree_->search.knnSearch(target.data(), found.size(), found.data(), squared_distances.data());
}

std::pair<std::uint32_t, double> PointIndex::closest(const Point& target) const {
    std::uint32_t found = 0;
    double squared = 0;
    const std::size_t count = nearest(target, {&found, 1}, {&squared, 1});
    return {found, count > 0 ? std::sqrt(squared) : infinity};
}

void PointIndex::within(const Point& target, double squared_radius,
                        std::vector<std::pair<std::uint32_t, double>>& found) const {
    found.clear();
    Inside inside{squared_radius, found};
    tree_->search.radiusSearchCustomCallback(target.data(), inside);
}

std::vector<std::uint32_t> PointIndex::at(const Point& place) const {
    std::vector<std::pair<std::uint32_t, double>> found;
    within(place, std::numeric_limits<double>::min(), found);
    std::vector<std::uint32_t> points;
    points.reserve(found.size());
    for (const auto& [point, squared_distance] : found) points.push_back(point);
    std::ranges::sort(points);
    return points;
}

std::vector<double> neighbour_distances(std::span<const Point> points, const PointIndex& index, std::size_t rank) {
    std::vector<std::uint32_t> found(rank + 1);
    std::vector<double> squared(rank + 1);
    std::vector<double> distances;
    for (const std::size_t i : spread_indices(points.size(), 2000)) {
        distances.push_back(std::sqrt(squared[index.nearest(points[i], found, squared) - 1]));
    }
    return distances;
}

double median_distance(std::span<const Point> points) {
    const std::vector<std::size_t> chosen = spread_indices(points.size(), 1000);
    std::vector<Point> sample;
    sample.reserve(chosen.size());
    std::vector<double> distances;
    distances.reserve(chosen.size() * chosen.size() / 2);
    for (const std::size_t next : chosen) {
        for (const Point& earlier : sample) distances.push_back(distance(points[next], earlier));
        sample.push_back(points[next]);
    }
    return quantile(std::move(distances), 0.5);
}

/// Wide enough to close the gaps of an ordinary survey, and never so narrow that clustered sites become specks.
double reach_of(std::span<const Point> sites, const PointIndex& index) {
    return std::max(1.5 * quantile(neighbour_distances(sites, index, 5), 0.9), median_distance(sites) / 15);
}

std::vector<Point> distinct_places(std::vector<Point> places) {
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());
    return places;
}

}  // namespace bsps
