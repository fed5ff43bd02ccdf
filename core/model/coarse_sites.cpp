#include "core/model/coarse_sites.h"

#include <algorithm>
#include <numeric>

#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/model/conditioner.h"
#include "core/spatial/point_index.h"

namespace bsps {

std::pair<double, double> CoarseSites::roughness(double own_range) const {
    const double factor = range / (mean_unexplained * range + (1 - mean_unexplained) * own_range);
    return {factor, -factor * factor * (1 - mean_unexplained) / range};
}

CoarseSites choose_coarse_sites(const Nngp& process, std::size_t wanted, const Job& job) {
    const SiteGraph& graph = process.graph;
    // With this many before it, every fine site has a full list of neighbours.
    wanted = std::min(std::max(wanted, limits::neighbours), process.size());
    CoarseSites result{.count = *std::ranges::lower_bound(graph.levels, wanted)};
    if (graph.dense || are_most_sites(result.count, process.size())) return {.count = process.size()};

    const RangeGrid::Position middle = process.grid.locate(process.grid.knots.back() / 4);
    result.knot = middle.lower + (middle.fraction > 0.5 ? 1 : 0);
    result.range = process.grid.knots[result.knot];
    const RangeGrid range{{result.range}};
    const std::size_t fine = process.size() - result.count;
    result.parent.resize(fine * CoarseSites::parents);
    result.weight.resize(result.parent.size());
    result.unexplained.resize(fine);
    const PointIndex index(std::span(graph.sites).first(result.count));
    parallel_blocks(fine, 2048, [&](std::size_t begin, std::size_t end) {
        job.check();
        Conditioner conditioner(range);
        std::array<double, CoarseSites::parents> squared{};
        for (std::size_t i = begin; i < end; ++i) {
            const auto own = std::span(result.parent).subspan(i * CoarseSites::parents, CoarseSites::parents);
            index.nearest(graph.sites[result.count + i], own, squared);
            conditioner.solve(graph.sites[result.count + i], graph.sites, own);
            for (std::size_t k = 0; k < own.size(); ++k) result.weight[i * own.size() + k] = conditioner.weight(k, 0);
            result.unexplained[i] = conditioner.variance(0);
        }
    });
    result.mean_unexplained = std::accumulate(result.unexplained.begin(), result.unexplained.end(), 0.0) / fine;
    return result;
}

}  // namespace bsps
