#pragma once

#include <algorithm>

#include "core/inference/problem.h"

/// How what the data say about a site passes back to the sites that it is kriged from.
namespace bsps {

/// Reads one surface's conditionals at the first `sites` between two knots, without copying them.
class Interpolated {
public:
    Interpolated(const Nngp& process, std::size_t surface, double range, std::size_t sites) : graph_(&process.graph) {
        const RangeGrid::Position position = process.grid.locate(range);
        lower_ = &process.table(surface, position.lower, sites);
        upper_ = &process.table(surface, position.lower + 1, sites);
        fraction_ = static_cast<float>(position.fraction);
    }
    Interpolated(const SiteGraph& graph, const Conditionals& at_knot)
        : graph_(&graph), lower_(&at_knot), upper_(&at_knot), fraction_(0) {}

    float weight(std::size_t edge) const {
        return (1 - fraction_) * lower_->weight[edge] + fraction_ * upper_->weight[edge];
    }
    float variance(std::size_t site) const {
        return (1 - fraction_) * lower_->variance[site] + fraction_ * upper_->variance[site];
    }

    /// Passing a site's information on to its neighbours would couple them all. Instead each gets a share on its own,
    /// such that a shift of all together still costs what it should: the shares add up to the square of the weights'
    /// sum.
    void shares(std::size_t site, std::vector<float>& result) const {
        result.resize(graph_->neighbours_of(site).size());
        float sum = 0;
        float positive = 1e-30F;
        for (std::size_t k = 0; k < result.size(); ++k) {
            const float own = weight(graph_->first_edge[site] + k);
            sum += own;
            result[k] = std::max(own, 0.0F);
            positive += result[k];
        }
        for (float& share : result) share *= sum * sum / positive;
    }

private:
    const SiteGraph* graph_;
    const Conditionals* lower_;
    const Conditionals* upper_;
    float fraction_;
};

/// A row informs about its link, the intercept plus a·w, where a holds its candidates' means. Several rows inform about
/// the intercept plus ā·w, with ā their mean weighted by information, and through their scatter about w alone.
///
/// This merges `amount` of information at a, which is in `gap`, into a site's `total` at `typical`. It leaves a - ā in
/// `gap`, and returns the multiple of gap gap' that the weights alone have gained. The vectors are Eigen's.
template <class Typical, class Gap>
float merge_information(float amount, float& total, Typical typical, Gap& gap) {
    const float share = amount / (total + amount + 1e-30F);
    gap -= typical;
    typical += share * gap;
    const float scatter = total * share;
    total += amount;
    return scatter;
}

}  // namespace bsps
