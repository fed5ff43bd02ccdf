#include "core/candidates/kriging/anchors.h"

#include <Eigen/SparseCholesky>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/candidates/kriging/cholesky.h"
#include "core/spatial/point_index.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

constexpr std::size_t neighbours = 30;
constexpr double finest_share = 1.0 / 256;

/// The centres of the empty cells of a quadtree that is finer near the places.
std::vector<Point> places_in_gaps(const std::vector<Point>& places) {
    const PointIndex index(places);
    Point middle{};
    double extent = 0;
    for (const std::size_t axis : {0, 1}) {
        const auto [low, high] = std::ranges::minmax(places, {}, [axis](const Point& place) { return place.at(axis); });
        middle.at(axis) = (low.at(axis) + high.at(axis)) / 2;
        extent = std::max(extent, high.at(axis) - low.at(axis));
    }
    const double finest = std::max(2 * quantile(neighbour_distances(places, index, 1), 0.9), finest_share * extent);
    std::vector<Point> result;
    if (!(finest > 0)) return result;
    std::vector<std::pair<Point, double>> cells{
        {middle, finest * std::exp2(std::ceil(std::log2(2 * extent / finest)))}};
    while (!cells.empty()) {
        auto [centre, size] = cells.back();
        cells.pop_back();
        // An anchor a little off the Earth's surface serves as well.
        centre[2] = places[index.closest(centre).first][2];
        const double gap = index.closest(centre).second;
        if (size > finest && gap < 2 * size) {
            for (const double east : {-0.25, 0.25}) {
                for (const double north : {-0.25, 0.25})
                    cells.push_back({{centre[0] + east * size, centre[1] + north * size, centre[2]}, size / 2});
            }
        } else if (gap > 0.7 * size) {
            result.push_back(centre);
        }
    }
    return result;
}

}  // namespace

/// In Vecchia's approximation, over points and anchors together, each site's error given its neighbours is independent
/// of the others'. The anchors' means make the sum of the squared errors least.
FieldPoints anchors_among(const FieldPoints& points, const Rows& members, const CovarianceTable& table) {
    FieldPoints all = points.subset(members);
    const std::size_t known = all.size();
    for (const Point& place : places_in_gaps(all.places)) all.places.push_back(place);
    if (all.size() == known) return all.subset({});
    all.groups.resize(all.size(), points.groups[members.front()]);
    all.covariates.resize(all.size() * all.width);
    all.values.resize(all.size());
    all.noise.resize(all.size());

    std::vector<std::uint32_t> site_of;
    const SiteGraph graph = build_site_graph(all.places, neighbours, site_of);
    Rows point_at(graph.sites.size());
    for (std::size_t point = 0; point < all.size(); ++point) point_at[site_of[point]] = point;

    constexpr std::size_t block = 1024;
    std::vector<std::vector<Eigen::Triplet<double>>> entries((point_at.size() + block - 1) / block);
    Eigen::VectorXd errors = Eigen::VectorXd::Zero(point_at.size());
    parallel_each(entries.size(), [&](std::size_t part) {
        for (std::size_t site = part * block; site < std::min((part + 1) * block, point_at.size()); ++site) {
            Rows chosen;
            for (const std::uint32_t other : graph.neighbours_of(site)) chosen.push_back(point_at[other]);
            chosen.push_back(point_at[site]);
            if (std::ranges::max(chosen) < known) continue;
            // The last column of the precision, over the root of its last entry.
            const Cholesky factor(table.among(all, chosen));
            Eigen::VectorXd whitening = checked(factor, "the kriging covariance")
                                            .solve(Eigen::VectorXd::Unit(chosen.size(), chosen.size() - 1));
            whitening /= std::sqrt(whitening[chosen.size() - 1]);
            for (std::size_t k = 0; k < chosen.size(); ++k) {
                errors[site] += whitening[k] * all.values[chosen[k]];
                if (chosen[k] >= known) entries[part].emplace_back(site, chosen[k] - known, whitening[k]);
            }
        }
    });
    std::vector<Eigen::Triplet<double>> joined;
    for (const auto& part : entries) joined.insert(joined.end(), part.begin(), part.end());
    Eigen::SparseMatrix<double> design(point_at.size(), all.size() - known);
    design.setFromTriplets(joined.begin(), joined.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> normal(design.transpose() * design);
    checked(normal, "the kriging covariance");
    const Eigen::VectorXd means = normal.solve(-(design.transpose() * errors));
    require(means.allFinite());
    std::ranges::copy(means, all.values.begin() + known);
    Rows anchors = indices(all.size());
    anchors.erase(anchors.begin(), anchors.begin() + known);
    return all.subset(anchors);
}

}  // namespace bsps
