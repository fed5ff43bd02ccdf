#include "core/model/noise.h"

#include "core/base/parallel.h"

namespace bsps {
namespace {

/// The mean of `values` over each site's `count` nearest other sites.
std::vector<double> local_means(std::span<const Point> sites, const PointIndex& index,
                                const std::vector<double>& values, std::size_t count, const Job& job) {
    std::vector<double> means(sites.size());
    parallel_blocks(sites.size(), 1024, [&](std::size_t begin, std::size_t end) {
        job.check();
        std::vector<std::uint32_t> found(std::min(count + 1, sites.size()));
        std::vector<double> squared(found.size());
        for (std::size_t i = begin; i < end; ++i) {
            index.nearest(sites[i], found, squared);
            for (std::size_t k = 1; k < found.size(); ++k) means[i] += values[found[k]] / (found.size() - 1);
        }
    });
    return means;
}

}  // namespace

void add_noise_priors(PriorSet set, Noise noise, Priors& priors) {
    using enum Prior::Kind;
    priors.noise() = set == PriorSet::paper ? Prior{inverse_gamma, 1, 1} : Prior{half_normal_sd, 1};
    if (set == PriorSet::paper || noise == Noise::normal) return;
    // The gamma(2, 0.1) of Juárez and Steel (2010), shifted. Below 4 degrees of freedom the bulk could shrink far
    // inside its variance, and the intervals with it.
    priors.tail() = {gamma_above_four, 2, 0.1};
    priors.local_noise() = {half_normal_sd, 1};
}

/// The trapezoid rule on the log of the inverse-gamma factor, which converges very fast.
std::vector<QuadratureNode> noise_mixture(double tail) {
    if (!(tail > 0)) return {{1, 1}};
    const double shape = tail / 2;
    const double width = 1 / std::sqrt(shape);
    std::vector<QuadratureNode> nodes;
    double total = 0;
    for (int k = -4; k <= 11; ++k) {
        const double x = 0.8 * width * k;
        const double weight = std::exp(-shape * (x + std::exp(-x) - 1));
        if (weight < 1e-6) continue;
        nodes.push_back({std::exp(x) * (tail - 2) / tail, weight});
        total += weight;
    }
    for (QuadratureNode& node : nodes) node.weight /= total;
    return nodes;
}

std::vector<float> excess_noise(std::span<const Point> sites, const PointIndex& index,
                                std::span<const double> residuals, std::span<const std::size_t> first_row,
                                const Job& job) {
    const auto rows_of = [&](std::size_t i) {
        return residuals.subspan(first_row[i], first_row[i + 1] - first_row[i]);
    };
    std::vector<double> scatter(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) scatter[i] = mean(rows_of(i));
    // Differences from the nearest few remove what the surfaces can explain. Absolute values resist outliers.
    const std::vector<double> nearby = local_means(sites, index, scatter, 5, job);
    for (std::size_t i = 0; i < sites.size(); ++i) {
        scatter[i] = 0;
        for (const double residual : rows_of(i)) scatter[i] += std::abs(residual - nearby[i]) / rows_of(i).size();
    }
    scatter = local_means(sites, index, scatter, 40, job);
    const double typical = quantile(scatter, 0.5);
    std::vector<float> excess(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) excess[i] = std::max(square(scatter[i]) - square(typical), 0.0);
    return excess;
}

}  // namespace bsps
