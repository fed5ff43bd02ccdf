#pragma once

#include "core/base/job.h"
#include "core/spatial/range_grid.h"
#include "core/spatial/site_graph.h"

namespace bsps {

/// A unit-variance process at one range: site i is N(sum of weight * neighbour, variance[i]).
/// These are the B and F of the paper's supplement.
struct Conditionals {
    std::vector<float> weight;    ///< By edge.
    std::vector<float> variance;  ///< By site.
};

/// A nearest-neighbour Gaussian process, tabulated over a grid of ranges. With a dense graph it is the full process.
struct Nngp {
    SiteGraph graph;
    RangeGrid grid;
    std::vector<Conditionals> at_knot;

    std::size_t size() const { return graph.sites.size(); }
    /// The process at any range within the grid.
    void interpolate(double range, Conditionals& result) const;
};

Nngp tabulate_nngp(SiteGraph graph, RangeGrid grid, const Job& job = {});

}  // namespace bsps
