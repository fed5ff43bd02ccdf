#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/base/job.h"
#include "core/base/point.h"

namespace bsps {

/// A neighbour count that stands for the dense Gaussian process.
inline constexpr std::size_t all_neighbours = 0;

/// Distinct places in the order of a nearest-neighbour Gaussian process, each with the earlier sites it depends on.
///
/// Sites come in max-min order, cut into levels that grow by a quarter. A site depends on earlier levels only, and a
/// level is sorted along a Z curve, so a pass over the graph neither stalls on its last result nor leaves the cache.
struct SiteGraph {
    std::vector<Point> sites;
    std::vector<std::uint32_t> first_edge;  ///< Site i owns the edges first_edge[i] .. first_edge[i + 1].
    std::vector<std::uint32_t> neighbour;   ///< By edge.
    bool dense = false;                     ///< Every site depends on all earlier ones, in order.
    std::vector<std::size_t> levels;        ///< Where each starts, and last the number of sites.

    std::span<const std::uint32_t> neighbours_of(std::size_t site) const {
        return std::span(neighbour).subspan(first_edge[site], first_edge[site + 1] - first_edge[site]);
    }
};

/// Builds the graph, and gives each place its site in `site_of_place`. Equal places share a site. The result does not
/// depend on the order of `places`. Throws InputError for fewer than two sites, or too many for a dense graph.
SiteGraph build_site_graph(std::span<const Point> places, std::size_t neighbours,
                           std::vector<std::uint32_t>& site_of_place, const Job& job = {});

/// Throws as `build_site_graph` would for too many sites, before any work is done on them.
void check_site_count(std::span<const Point> places, std::size_t neighbours);

/// The order of the points along a Z curve.
std::vector<std::size_t> z_curve_order(std::span<const Point> points);

}  // namespace bsps
