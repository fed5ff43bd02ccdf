#include "core/model/nngp.h"

#include <utility>

#include <Eigen/Cholesky>

#include "core/base/parallel.h"
#include "core/model/conditioner.h"
#include "core/model/kernel.h"

namespace bsps {
namespace {

/// Row i of the inverse Cholesky factor is site i's regression on all earlier sites, scaled by its residual sd.
void fill_dense(const SiteGraph& graph, double range, Conditionals& result) {
    const std::size_t size = graph.sites.size();
    const Eigen::LLT<Eigen::MatrixXd> factor(dense_correlation(graph.sites, range));
    const Eigen::MatrixXd inverse = factor.matrixL().solve(Eigen::MatrixXd::Identity(size, size));
    for (std::size_t i = 0; i < size; ++i) {
        result.variance[i] = 1 / (inverse(i, i) * inverse(i, i));
        for (std::size_t k = 0; k < i; ++k) result.weight[graph.first_edge[i] + k] = -inverse(i, k) / inverse(i, i);
    }
}

/// Weights this small change nothing, but their products are denormal, which some processors handle very slowly.
void drop_negligible(std::vector<float>& weights) {
    for (float& weight : weights) weight = std::abs(weight) < 1e-9F ? 0 : weight;
}

void blend(const std::vector<float>& lower, const std::vector<float>& upper, float fraction,
           std::vector<float>& result) {
    result.resize(lower.size());
    for (std::size_t i = 0; i < lower.size(); ++i) result[i] = lower[i] + fraction * (upper[i] - lower[i]);
}

}  // namespace

void Nngp::interpolate(double range, Conditionals& result) const {
    const RangeGrid::Position position = grid.locate(range);
    const Conditionals& lower = at_knot[position.lower];
    const Conditionals& upper = at_knot[position.lower + 1];
    blend(lower.weight, upper.weight, position.fraction, result.weight);
    blend(lower.variance, upper.variance, position.fraction, result.variance);
}

Nngp tabulate_nngp(SiteGraph site_graph, RangeGrid range_grid, const Job& job) {
    Nngp process{std::move(site_graph), std::move(range_grid), {}};
    const SiteGraph& graph = process.graph;
    const std::size_t knots = process.grid.knots.size();
    process.at_knot.resize(knots);
    parallel_each(knots, [&](std::size_t knot) {
        job.check();
        process.at_knot[knot] = {std::vector<float>(graph.neighbour.size()), std::vector<float>(process.size())};
        if (graph.dense) fill_dense(graph, process.grid.knots[knot], process.at_knot[knot]);
    });
    parallel_blocks(graph.dense ? 0 : process.size(), 1024, [&](std::size_t begin, std::size_t end) {
        job.check();
        Conditioner conditioner(process.grid);
        for (std::size_t i = begin; i < end; ++i) {
            const auto neighbours = graph.neighbours_of(i);
            conditioner.solve(graph.sites[i], graph.sites, neighbours);
            for (std::size_t knot = 0; knot < knots; ++knot) {
                Conditionals& table = process.at_knot[knot];
                table.variance[i] = conditioner.variance(knot);
                for (std::size_t k = 0; k < neighbours.size(); ++k) {
                    table.weight[graph.first_edge[i] + k] = conditioner.weight(k, knot);
                }
            }
        }
    });
    parallel_each(knots, [&](std::size_t knot) { drop_negligible(process.at_knot[knot].weight); });
    return process;
}

}  // namespace bsps
