#include "core/model/nngp.h"

#include <utility>

#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/model/conditioner.h"
#include "core/model/kernel.h"

namespace bsps {
namespace {

constexpr std::size_t small_map = 60'000;

/// Row i of the inverse Cholesky factor is site i's regression on all earlier sites, scaled by its residual sd.
void fill_dense(const SiteGraph& graph, double range, Kernel kernel, Conditionals& result) {
    const std::size_t size = graph.sites.size();
    const Eigen::LLT<Eigen::MatrixXd> factor(dense_correlation(graph.sites, range, kernel));
    checked(factor, "the covariance of all sites");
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

std::vector<Conditionals> make_tables(const SiteGraph& graph, std::size_t sites, const RangeGrid& grid, Kernel kernel,
                                      const Job& job) {
    const std::size_t knots = grid.knots.size();
    std::vector<Conditionals> tables(knots);
    parallel_each(knots, [&](std::size_t knot) {
        job.check();
        tables[knot] = {std::vector<float>(graph.first_edge[sites]), std::vector<float>(sites + widest_vector, 1)};
        if (graph.dense) fill_dense(graph, grid.knots[knot], kernel, tables[knot]);
    });
    parallel_blocks(graph.dense ? 0 : sites, 1024, [&](std::size_t begin, std::size_t end) {
        job.check();
        Conditioner conditioner(grid, kernel);
        for (std::size_t i = begin; i < end; ++i) {
            const auto neighbours = graph.neighbours_of(i);
            conditioner.solve(graph.sites[i], graph.sites, neighbours);
            for (std::size_t knot = 0; knot < knots; ++knot) {
                Conditionals& table = tables[knot];
                table.variance[i] = conditioner.variance(knot);
                for (std::size_t k = 0; k < neighbours.size(); ++k) {
                    table.weight[graph.first_edge[i] + k] = conditioner.weight(k, knot);
                }
            }
        }
    });
    parallel_each(knots, [&](std::size_t knot) { drop_negligible(tables[knot].weight); });
    return tables;
}

}  // namespace

void Nngp::tabulate(std::size_t sites, const Job& job) {
    // On a small map all knots together cost little more than one.
    if (size() <= small_map) sites = size();
    tables_->job = job.quiet();
    if (tables_->first_sites >= sites) return;
    tables_->first[0] = make_tables(graph, sites, grid, Kernel::exponential, job);
    if (kernel != Kernel::exponential) tables_->first[1] = make_tables(graph, sites, grid, kernel, job);
    tables_->first_sites = sites;
}

void Nngp::trim(double intercept_range, std::size_t weights_knot) {
    if (tables_.use_count() > 1) return;
    const std::size_t intercept = kernel != Kernel::exponential ? 1 : 0;
    const std::size_t lower = grid.locate(intercept_range).lower;
    for (std::size_t own = 0; own < tables_->whole.size(); ++own) {
        for (std::size_t knot = 0; knot < grid.knots.size(); ++knot) {
            if ((own == intercept && (knot == lower || knot == lower + 1)) || (own == 0 && knot == weights_knot))
                continue;
            tables_->made[own][knot] = false;
            tables_->whole[own][knot] = {};
        }
    }
}

const Conditionals& Nngp::table(std::size_t surface, std::size_t knot, std::size_t sites) const {
    const std::size_t own = surface == 0 && kernel != Kernel::exponential ? 1 : 0;
    Tables& tables = *tables_;
    if (sites <= tables.first_sites) return tables.first[own][knot];
    if (!tables.made[own][knot]) {
        const std::scoped_lock lock(tables.making);
        if (!tables.made[own][knot])
            tables.whole[own][knot] = std::move(
                make_tables(graph, size(), {{grid.knots[knot]}}, own == 1 ? kernel : Kernel::exponential, tables.job)
                    .front());
        tables.made[own][knot] = true;
    }
    return tables.whole[own][knot];
}

void Nngp::interpolate(std::size_t surface, double range, Conditionals& result) const {
    const RangeGrid::Position position = grid.locate(range);
    const Conditionals& lower = table(surface, position.lower);
    const Conditionals& upper = table(surface, position.lower + 1);
    blend(lower.weight, upper.weight, position.fraction, result.weight);
    blend(lower.variance, upper.variance, position.fraction, result.variance);
}

}  // namespace bsps
