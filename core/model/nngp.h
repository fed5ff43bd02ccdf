#pragma once

#include "core/base/job.h"
#include "core/model/kernel_kind.h"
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
    Kernel kernel = Kernel::exponential;          ///< Of the intercept. The weights' is always exponential.
    std::vector<Conditionals> intercept_at_knot;  ///< Empty if it is as theirs.

    std::size_t size() const { return graph.sites.size(); }
    const Conditionals& table(std::size_t surface, std::size_t knot) const {
        return (surface == 0 && !intercept_at_knot.empty() ? intercept_at_knot : at_knot)[knot];
    }
    /// A surface's process at any range within the grid.
    void interpolate(std::size_t surface, double range, Conditionals& result) const;
};

Nngp tabulate_nngp(SiteGraph graph, RangeGrid grid, Kernel kernel, const Job& job = {});

}  // namespace bsps
