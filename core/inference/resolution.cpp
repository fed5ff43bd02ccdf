#include "core/inference/resolution.h"

#include <Eigen/Core>

#include "core/base/numeric.h"
#include "core/inference/density/kernels.h"
#include "core/inference/density/messages.h"

namespace bsps {
namespace {

/// A first fit with few coarse sites cannot see that the weights are rough. So it has at least as many as fill these
/// lanes, which take little time.
constexpr std::size_t cheap_lanes = 4000;
constexpr std::size_t fewest_coarse_sites = 250;

}  // namespace

void set_coarse_sites(Problem& problem, std::size_t wanted, const Job& job) {
    problem.coarse = choose_coarse_sites(problem.process, wanted, job);
    problem.model.coarse_sites = problem.coarse.count < problem.sites() ? problem.coarse.count : 0;
    problem.process.tabulate(problem.coarse.count, job);
}

std::size_t first_coarse_sites(const Problem& problem) {
    if (problem.model.latent_factors) return problem.sites();
    return std::max({fewest_coarse_sites, cheap_lanes / kernels::width_for(problem.surfaces()),
                     static_cast<std::size_t>(4 * std::sqrt(problem.sites()))});
}

/// One backward sweep, as for the whitening but one weight at a time, finds the share k of each innovation's variance v
/// that the data leave, and the number n of sites that follow it. It then adds n v k to the posterior variance summed
/// over the sites, and leaving it out adds n v (1 - k) to the squared error of the mean.
std::size_t needed_coarse_sites(const Problem& problem, const Hyper& hyper, std::span<const float> information) {
    const SiteGraph& graph = problem.process.graph;
    const auto weights = static_cast<Eigen::Index>(problem.surfaces() - 1);
    const auto sites = static_cast<Eigen::Index>(problem.sites());
    const Interpolated intercept(problem.process, 0, hyper.range(0), problem.sites());
    const double range = problem.coarse.range;
    const Interpolated weight(graph, problem.process.table(1, problem.coarse.knot));
    Eigen::ArrayXf variance(weights);
    Eigen::ArrayXf roughness(weights);
    for (Eigen::Index j = 0; j < weights; ++j) {
        variance[j] = hyper.variance(j + 1);
        roughness[j] = range / hyper.range(j + 1);
    }
    std::vector<float> totals(sites);
    std::vector<float> followers(sites, 1);
    Eigen::ArrayXXf typical = Eigen::ArrayXXf::Zero(weights, sites);
    Eigen::ArrayXXf alone = typical;
    Eigen::ArrayXf gap(weights);
    const auto inform = [&](std::size_t site, float amount, const float* means) {
        gap = Eigen::ArrayXf::Map(means, weights);
        const float scatter = merge_information(amount, totals[site], typical.col(site), gap);
        alone.col(site) += scatter * gap.square();
    };

    Eigen::ArrayXXd lost = Eigen::ArrayXXd::Zero(weights, graph.levels.size());  // from each level on
    Eigen::ArrayXd uncertain = Eigen::ArrayXd::Zero(weights);
    Eigen::ArrayXf means(weights);
    Eigen::ArrayXf own(weights);
    Eigen::ArrayXf kept(weights);
    std::vector<float> shares;
    for (std::size_t level = graph.levels.size() - 1; level-- > 0;) {
        lost.col(level) = lost.col(level + 1);
        for (std::size_t i = graph.levels[level]; i < graph.levels[level + 1]; ++i) {
            for (std::size_t row = problem.first_row[i]; row < problem.first_row[i + 1]; ++row) {
                for (Eigen::Index j = 0; j < weights; ++j) means[j] = problem.mean(j + 1, row);
                inform(i, information[row], means.data());
            }
            const float passed = totals[i] / (1 + totals[i] * hyper.variance(0) * intercept.variance(i));
            const float unexplained = weight.variance(i);
            own = variance * roughness * unexplained / (roughness * unexplained + std::max(1 - unexplained, 0.0F));
            kept = (1 + own * (alone.col(i) + passed * typical.col(i).square())).inverse();
            uncertain += (followers[i] * own * kept).cast<double>();
            lost.col(level) += (followers[i] * own * (1 - kept)).cast<double>();
            const auto neighbours = graph.neighbours_of(i);
            intercept.shares(i, shares);
            for (std::size_t k = 0; k < neighbours.size(); ++k) {
                if (shares[k] > 0) inform(neighbours[k], shares[k] * passed, &typical(0, i));
            }
            weight.shares(i, shares);
            for (std::size_t k = 0; k < neighbours.size(); ++k) {
                alone.col(neighbours[k]) += shares[k] * kept * alone.col(i);
                followers[neighbours[k]] += shares[k] * followers[i];
            }
        }
    }
    std::size_t level = 0;
    while ((lost.col(level) > square(tolerated_shift) * uncertain).any()) ++level;
    return graph.levels[level];
}

}  // namespace bsps
