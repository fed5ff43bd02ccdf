#include "core/assessment/clusters.h"

#include <algorithm>

#include "core/spatial/point_index.h"

namespace bsps {
namespace {

/// Neighbouring dates err alike, so those of a long record are taken together.
constexpr std::size_t most_date_clusters = 60;

}  // namespace

Clusters::Clusters(const Dataset& data, const Rows& rows) {
    const std::vector<Point> sites = distinct_places(select(data.places, rows));
    if (sites.size() < rows.size()) {
        Rows& by_site = groupings_.emplace_back();
        for (const std::size_t row : rows)
            by_site.push_back(std::ranges::lower_bound(sites, data.places[row]) - sites.begin());
    }
    if (data.dates.empty()) return;
    const std::vector<double> dates = distinct_values(select(data.dates, rows));
    const std::size_t stretches = std::min(dates.size(), most_date_clusters);
    Rows& by_date = groupings_.emplace_back();
    for (const std::size_t row : rows)
        by_date.push_back((std::ranges::lower_bound(dates, data.dates[row]) - dates.begin()) * stretches /
                          dates.size());
}

double Clusters::design_effect(std::span<const double> values) const {
    double independent = 0;
    for (const double value : values) independent += square(value);
    double effect = 1;
    for (const Rows& clusters : groupings_) {
        std::vector<double> totals(values.size());
        for (std::size_t i = 0; i < values.size(); ++i) totals[clusters[i]] += values[i];
        double clustered = 0;
        for (const double total : totals) clustered += square(total);
        effect += std::fmax(clustered / independent - 1, 0);
    }
    return effect;
}

}  // namespace bsps
