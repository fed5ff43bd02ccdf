#include "core/spatial/matched_folds.h"

#include <algorithm>
#include <cmath>

#include "core/base/numeric.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr std::size_t fewest_sites_in_block = 5;
constexpr std::size_t most_matched_blocks = 2000;
constexpr double growth_in_blocks = 1.5;
/// So many sites of some folds show the distribution of all.
constexpr std::size_t enough_distances = 2000;

using FoldShares = std::vector<std::vector<float>>;

/// From each site that mostly belongs to a fold to the nearest that has no share in it.
std::vector<double> distances_between_folds(const std::vector<Point>& sites, const FoldShares& shares) {
    std::vector<double> distances;
    for (std::size_t fold = 0; fold < shares.size() && distances.size() < enough_distances; ++fold) {
        std::vector<Point> inside;
        std::vector<Point> outside;
        for (std::size_t i = 0; i < sites.size(); ++i) {
            if (shares[fold][i] >= 0.5) inside.push_back(sites[i]);
            if (shares[fold][i] == 0) outside.push_back(sites[i]);
        }
        if (outside.size() < sites.size() / 3) return {};
        const PointIndex index(outside);
        for (const std::size_t i : spread_indices(inside.size(), enough_distances / 2))
            distances.push_back(index.closest(inside[i]).second);
    }
    return distances;
}

/// The mean gap between two samples' quantiles.
double wasserstein(std::vector<double> first, const std::vector<double>& sorted_second) {
    constexpr std::size_t steps = 200;
    if (first.empty()) return infinity;
    std::ranges::sort(first);
    double sum = 0;
    for (std::size_t step = 0; step < steps; ++step)
        sum += std::abs(first[(2 * step + 1) * first.size() / (2 * steps)] -
                        sorted_second[(2 * step + 1) * sorted_second.size() / (2 * steps)]);
    return sum / steps;
}

}  // namespace

MatchedFolds MatchedFolds::of(std::span<const Point> places, std::span<const Point> map, std::size_t folds,
                              Random& random, double overlap) {
    const std::vector<Point> sites = distinct_places({places.begin(), places.end()});
    if (map.empty() || sites.size() < std::max<std::size_t>(folds, 3) * 2) return {};
    const PointIndex index(sites);
    std::vector<double> wanted;
    wanted.reserve(map.size());
    for (const Point& place : map) wanted.push_back(index.closest(place).second);
    std::ranges::sort(wanted);

    MatchedFolds best{.map_distance = mean(wanted)};
    const FoldShares at_random = whole_folds(random_folds(sites, folds, random), folds);
    best.mismatch = best.mismatch_at_random = wasserstein(distances_between_folds(sites, at_random), wanted);
    const std::size_t most = std::min(sites.size() / fewest_sites_in_block, most_matched_blocks);
    for (std::size_t count = folds; count <= most; count = std::ceil(count * growth_in_blocks)) {
        Blocks blocks = Blocks::over(sites, count, folds, random);
        if (blocks.centres.size() < folds) continue;
        blocks.overlap = overlap;
        const FoldShares shares =
            overlap > 0 ? blocks.shares_of(sites, folds) : whole_folds(blocks.folds_of(sites), folds);
        const double mismatch = wasserstein(distances_between_folds(sites, shares), wanted);
        if (mismatch >= best.mismatch) continue;
        best.mismatch = mismatch;
        best.blocks = std::move(blocks);
    }
    return best;
}

SharedPlaces SharedPlaces::of(std::vector<Point> places, std::span<const Point> map) {
    std::ranges::sort(places);
    SharedPlaces shares;
    for (const Point& place : map) shares.of_map += std::ranges::binary_search(places, place) ? 1.0 / map.size() : 0;
    for (const Point& place : places)
        shares.of_rows += std::ranges::equal_range(places, place).size() > 1 ? 1.0 / places.size() : 0;
    return shares;
}

std::vector<std::size_t> matched_folds(std::span<const Point> places, std::span<const Point> map, std::size_t folds,
                                       Random& random) {
    const Blocks blocks = MatchedFolds::of(places, map, folds, random).blocks;
    return blocks.centres.empty() ? folds_by_place(places, folds, random) : blocks.folds_of(places);
}

}  // namespace bsps
