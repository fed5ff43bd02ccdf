#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include "core/base/job.h"
#include "core/model/kernel_kind.h"
#include "core/spatial/range_grid.h"
#include "core/spatial/site_graph.h"

namespace bsps {

/// A unit-variance process at one range: site i is N(sum of weight * neighbour, variance[i]).
/// These are the B and F of the paper's supplement.
struct Conditionals {
    std::vector<float> weight;    ///< By edge.
    std::vector<float> variance;  ///< By site, with room for a vector past the last.

    /// A site's value less its kriged one. `value_at` gives each site's.
    template <class Values>
    double innovation(const SiteGraph& graph, std::size_t site, const Values& value_at) const {
        double result = value_at(site);
        for (std::size_t edge = graph.first_edge[site]; edge < graph.first_edge[site + 1]; ++edge)
            result -= weight[edge] * value_at(graph.neighbour[edge]);
        return result;
    }
};

/// A nearest-neighbour Gaussian process, tabulated over a grid of ranges. With a dense graph it is the full process.
///
/// On a large map the tables would take most of the memory, and a fit visits few of them at all sites. So they are made
/// at once for the first sites only, and for the rest when they are asked for. Threads may share it, and copies share
/// their tables.
class Nngp {
public:
    SiteGraph graph;
    RangeGrid grid;
    Kernel kernel = Kernel::exponential;  ///< Of the intercept. The weights' is always exponential.

    /// Makes the tables at every knot for this many sites, unless they have been made.
    void tabulate(std::size_t sites, const Job& job = {});
    /// Frees the tables that were made on request, but for the intercept's at this range and the weights' at this knot.
    /// Does nothing while a copy shares them.
    void trim(double intercept_range, std::size_t weights_knot);

    std::size_t size() const { return graph.sites.size(); }
    /// For at least the first `sites`. Throws Stopped if it has to be made, and the job of `tabulate` was stopped.
    const Conditionals& table(std::size_t surface, std::size_t knot, std::size_t sites) const;
    const Conditionals& table(std::size_t surface, std::size_t knot) const { return table(surface, knot, size()); }
    /// A surface's process at any range within the grid.
    void interpolate(std::size_t surface, double range, Conditionals& result) const;

private:
    /// Each by kernel, the weights' first, and then by knot.
    struct Tables {
        std::size_t first_sites = 0;
        std::array<std::vector<Conditionals>, 2> first;
        std::array<std::array<Conditionals, RangeGrid::most_knots>, 2> whole;
        std::array<std::array<std::atomic<bool>, RangeGrid::most_knots>, 2> made{};
        std::mutex making;
        Job job;  ///< That of `tabulate`, whose stop also ends a table that is made on request.
    };
    std::shared_ptr<Tables> tables_ = std::make_shared<Tables>();
};

}  // namespace bsps
