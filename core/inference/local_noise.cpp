#include "core/inference/local_noise.h"

#include <algorithm>

#include "core/base/numeric.h"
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

std::vector<float> excess_noise(std::span<const Point> sites, const PointIndex& index,
                                const std::vector<double>& residuals, const Job& job) {
    // Differences from the nearest few remove what the surfaces can explain. Absolute values resist outliers.
    std::vector<double> scatter = local_means(sites, index, residuals, 5, job);
    for (std::size_t i = 0; i < sites.size(); ++i) scatter[i] = std::abs(residuals[i] - scatter[i]);
    scatter = local_means(sites, index, scatter, 40, job);
    const double typical = quantile(scatter, 0.5);
    std::vector<float> excess(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) excess[i] = std::max(square(scatter[i]) - square(typical), 0.0);
    return excess;
}

}  // namespace bsps
