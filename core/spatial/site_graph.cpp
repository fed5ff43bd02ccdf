#include "core/spatial/site_graph.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <set>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

/// The first sites carry the broad pattern, so each is a level of its own and depends on all that it can.
constexpr std::size_t sequential_sites = 64;

/// Spreads 21 bits so that two zeros follow each.
std::uint64_t spread_bits(std::uint64_t bits) {
    bits = (bits | bits << 32U) & 0x1f00000000ffffU;
    bits = (bits | bits << 16U) & 0x1f0000ff0000ffU;
    bits = (bits | bits << 8U) & 0x100f00f00f00f00fU;
    bits = (bits | bits << 4U) & 0x10c30c30c30c30c3U;
    return (bits | bits << 2U) & 0x1249249249249249U;
}

/// Each point in turn is the one farthest from all before it.
std::vector<std::size_t> max_min_order(std::span<const Point> points, const Job& job) {
    const PointIndex index(points);
    const std::size_t first = points.size() / 2;
    std::vector<double> gap(points.size());
    // Keys are floats so that rounding noise in the coordinates does not decide the ties of a regular grid.
    using Entry = std::pair<float, std::uint32_t>;
    std::vector<Entry> entries;
    for (std::size_t i = 0; i < points.size(); ++i) {
        gap[i] = distance(points[i], points[first]);
        if (i != first) entries.emplace_back(gap[i], i);
    }
    std::priority_queue<Entry> queue({}, std::move(entries));
    std::vector<std::size_t> order{first};
    std::vector<std::pair<std::uint32_t, double>> near;
    while (!queue.empty()) {
        const auto [key, next] = queue.top();
        queue.pop();
        if (key > static_cast<float>(gap[next])) {
            queue.emplace(gap[next], next);
            continue;
        }
        order.push_back(next);
        if (order.size() % 4096 == 0) job.check();
        index.within(points[next], square(gap[next]), near);
        for (const auto& [other, squared] : near) gap[other] = std::min(gap[other], std::sqrt(squared));
    }
    return order;
}

/// Where each level starts, and last the number of sites.
std::vector<std::size_t> level_bounds(std::size_t sites, bool sequential) {
    std::vector<std::size_t> bounds{0};
    while (bounds.back() < sites) {
        const std::size_t done = bounds.back();
        bounds.push_back(std::min(sites, done + (sequential || done < sequential_sites ? 1 : done / 4)));
    }
    return bounds;
}

void connect(SiteGraph& graph, const std::vector<std::size_t>& bounds, std::size_t neighbours, const Job& job) {
    graph.first_edge = {0};
    for (std::size_t level = 0; level + 1 < bounds.size(); ++level) {
        const std::size_t count = graph.dense ? bounds[level] : std::min(neighbours, bounds[level]);
        for (std::size_t i = bounds[level]; i < bounds[level + 1]; ++i) {
            graph.first_edge.push_back(graph.first_edge.back() + count);
        }
    }
    graph.neighbour.resize(graph.first_edge.back());
    parallel_each(bounds.size() - 2, [&](std::size_t before) {
        const std::size_t begin = bounds[before + 1];
        const std::size_t count = graph.neighbours_of(begin).size();
        const auto edges = [&](std::size_t i) {
            return std::span(graph.neighbour).subspan(graph.first_edge[i], count);
        };
        if (graph.dense) {
            std::iota(edges(begin).begin(), edges(begin).end(), 0U);
            return;
        }
        const PointIndex earlier(std::span(graph.sites).first(begin));
        std::vector<double> squared(count);
        for (std::size_t i = begin; i < bounds[before + 2]; ++i) {
            if (i % 4096 == 0) job.check();
            earlier.nearest(graph.sites[i], edges(i), squared);
        }
    });
}

}  // namespace

std::vector<std::size_t> z_curve_order(std::span<const Point> points) {
    Point low{infinity, infinity, infinity};
    double extent = std::numeric_limits<double>::min();
    for (const Point& point : points) {
        for (std::size_t axis = 0; axis < 3; ++axis) low[axis] = std::min(low[axis], point[axis]);
    }
    for (const Point& point : points) {
        for (std::size_t axis = 0; axis < 3; ++axis) extent = std::max(extent, point[axis] - low[axis]);
    }
    std::vector<std::pair<std::uint64_t, std::size_t>> keyed(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        keyed[i].second = i;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const double cell = (points[i][axis] - low[axis]) / extent * 0x1fffff;
            keyed[i].first |= spread_bits(static_cast<std::uint64_t>(cell)) << axis;
        }
    }
    std::sort(keyed.begin(), keyed.end(), [&](const auto& a, const auto& b) {
        return std::tie(a.first, points[a.second], a.second) < std::tie(b.first, points[b.second], b.second);
    });
    std::vector<std::size_t> order;
    order.reserve(keyed.size());
    for (const auto& entry : keyed) order.push_back(entry.second);
    return order;
}

void check_site_count(std::span<const Point> places, std::size_t neighbours) {
    if (neighbours != all_neighbours) return;
    const std::set<Point> sites(places.begin(), places.end());
    if (sites.size() > limits::dense_sites)
        refuse("The dense Gaussian process takes at most {} sites, and the data have {}. Use 10 neighbours instead.",
               limits::dense_sites, sites.size());
}

SiteGraph build_site_graph(std::span<const Point> places, std::size_t neighbours,
                           std::vector<std::uint32_t>& site_of_place, const Job& job) {
    std::vector<Point> distinct;
    site_of_place.resize(places.size());
    for (const std::size_t place : z_curve_order(places)) {
        if (distinct.empty() || distinct.back() != places[place]) distinct.push_back(places[place]);
        site_of_place[place] = distinct.size() - 1;
    }
    if (distinct.size() < 2) refuse("All training rows lie at one place. Check the coordinate columns.");
    SiteGraph graph;
    graph.dense = neighbours == all_neighbours;
    check_site_count(distinct, neighbours);
    std::vector<std::size_t> order = max_min_order(distinct, job);
    const std::vector<std::size_t>& bounds = graph.levels = level_bounds(order.size(), graph.dense);
    for (std::size_t level = 0; level + 1 < bounds.size(); ++level) {
        std::sort(order.data() + bounds[level], order.data() + bounds[level + 1]);
    }
    graph.sites = select(distinct, order);
    std::vector<std::uint32_t> rank(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
    for (std::uint32_t& site : site_of_place) site = rank[site];
    connect(graph, bounds, neighbours, job);
    return graph;
}

}  // namespace bsps
