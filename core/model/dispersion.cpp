#include "core/model/dispersion.h"

#include "core/base/parallel.h"

namespace bsps {
namespace {

/// This share of the typical variance is added to each stated one, so that zero has a log.
constexpr double least_stated = 0.05;
constexpr double most_excess_variance = 100;
constexpr std::size_t scatter_neighbours = 40;
/// Likewise, this share of the typical scatter is added to each site's.
constexpr double least_scatter = 0.1;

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

double disagreement(const RowForecasts& row) {
    return row.means.size() > 1 ? variance(row.means) : 0;
}

Features FeatureScales::of(Family family, const RowForecasts& row, double local_scatter) const {
    Features z{};
    z[level_feature] = family->level_feature(std::clamp(mean(row.means), lowest_level, highest_level));
    if (typical_disagreement > 0)
        z[disagreement_feature] = std::log1p(std::min(disagreement(row), highest_disagreement) / typical_disagreement);
    double stating = 0;
    for (std::size_t j = 0; j < typical_variances.size(); ++j) {
        if (!(typical_variances[j] > 0) || !states_uneven_variance(j)) continue;
        const double relative = std::min(row.variances[j], highest_variances[j]) / typical_variances[j];
        z[stated_feature] += (std::log(least_stated + relative) - z[stated_feature]) / ++stating;
    }
    z[scatter_feature] = local_scatter;
    for (std::size_t k = 0; k < feature_count; ++k) z[k] -= centres[k];
    return z;
}

double FeatureScales::excess_variance(std::size_t candidate, double variance) const {
    if (highest_variances.empty() || !(highest_variances[candidate] > 0)) return 1;
    return std::clamp(variance / highest_variances[candidate], 1.0, most_excess_variance);
}

FeatureScales feature_scales(const Observations& data) {
    const std::size_t rows = data.response.size();
    RowForecasts forecasts;
    std::vector<double> levels(rows);
    std::vector<double> disagreements(rows);
    for (std::size_t row = 0; row < rows; ++row) {
        levels[row] = mean(forecasts.read(data.candidates, row).means);
        disagreements[row] = disagreement(forecasts);
    }
    FeatureScales scales{.typical_disagreement = quantile(disagreements, 0.75),
                         .lowest_level = quantile(levels, 0.01),
                         .highest_level = quantile(levels, 0.99),
                         .highest_disagreement = quantile(disagreements, 0.95)};
    for (const Forecasts& candidate : data.candidates) {
        scales.typical_variances.push_back(quantile(candidate.variance, 0.75));
        scales.highest_variances.push_back(quantile(candidate.variance, 0.99));
    }
    std::vector<double> centres(feature_count);
    const std::vector<std::size_t> some = spread_indices(rows, 5000);
    for (const std::size_t row : some) {
        const Features z = scales.of(data.family, forecasts.read(data.candidates, row), 0);
        for (std::size_t k = 0; k < feature_count; ++k) centres[k] += z[k] / some.size();
    }
    scales.centres = centres;
    return scales;
}

std::vector<float> local_scatter(std::span<const Point> sites, const PointIndex& index,
                                 std::span<const double> residuals, std::span<const std::size_t> first_row,
                                 const Job& job) {
    const auto rows_of = [&](std::size_t i) {
        return residuals.subspan(first_row[i], first_row[i + 1] - first_row[i]);
    };
    std::vector<double> site_means(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) site_means[i] = mean(rows_of(i));
    // Differences from the nearest few remove what the surfaces can explain. Absolute values resist outliers.
    const std::vector<double> nearby = local_means(sites, index, site_means, 5, job);
    std::vector<double> own(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i) {
        for (const double residual : rows_of(i)) own[i] += std::abs(residual - nearby[i]) / rows_of(i).size();
    }
    const std::vector<double> around = local_means(sites, index, own, scatter_neighbours, job);
    const double typical = mean(around);
    std::vector<float> result(sites.size());
    for (std::size_t i = 0; i < sites.size() && typical > 0; ++i)
        result[i] = 2 * std::log(std::lerp(around[i] / typical, 1.0, least_scatter));
    return result;
}

double dispersion_of(const Hyper& hyper, const Features& features) {
    double exponent = 0;
    for (std::size_t k = 0; k < feature_count; ++k) exponent += hyper.slope(k) * features[k];
    return hyper.noise() * std::exp(exponent);
}

}  // namespace bsps
