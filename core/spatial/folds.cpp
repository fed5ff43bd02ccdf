#include "core/spatial/folds.h"

#include <algorithm>

#include "core/base/numeric.h"
#include "core/spatial/point_index.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

/// One step of Lloyd's algorithm. Drops empty blocks, and returns the sizes of the others.
std::vector<std::size_t> recentre(std::span<const Point> places, std::vector<Point>& centres) {
    std::vector<Point> sums(centres.size(), Point{});
    std::vector<std::size_t> sizes(centres.size());
    {
        const PointIndex index(centres);
        for (const Point& place : places) {
            const std::size_t block = index.closest(place).first;
            ++sizes[block];
            for (std::size_t axis = 0; axis < 3; ++axis) sums[block][axis] += place[axis];
        }
    }
    centres.clear();
    for (std::size_t block = 0; block < sizes.size(); ++block) {
        if (sizes[block] > 0)
            centres.push_back(
                {sums[block][0] / sizes[block], sums[block][1] / sizes[block], sums[block][2] / sizes[block]});
    }
    std::erase(sizes, 0);
    return sizes;
}

}  // namespace

std::vector<std::size_t> random_folds(std::span<const Point> places, std::size_t folds, Random& random) {
    const std::vector<std::size_t> order = select(z_curve_order(places), random.permutation(places.size()));
    std::vector<std::size_t> result(places.size());
    for (std::size_t k = 0; k < order.size(); ++k) result[order[k]] = k % folds;
    return result;
}

std::vector<std::size_t> folds_by_place(std::span<const Point> places, std::size_t folds, Random& random) {
    std::vector<Point> distinct;
    std::vector<std::size_t> place_of(places.size());
    for (const std::size_t row : z_curve_order(places)) {
        if (distinct.empty() || distinct.back() != places[row]) distinct.push_back(places[row]);
        place_of[row] = distinct.size() - 1;
    }
    return distinct.size() < 2 * folds ? random_folds(places, folds, random)
                                       : select(random_folds(distinct, folds, random), place_of);
}

std::vector<std::vector<float>> whole_folds(const std::vector<std::size_t>& folds, std::size_t fold_count) {
    std::vector shares(fold_count, std::vector<float>(folds.size()));
    for (std::size_t i = 0; i < folds.size(); ++i) shares[folds[i]][i] = 1;
    return shares;
}

std::vector<std::vector<float>> Blocks::shares_of(std::span<const Point> places, std::size_t fold_count) const {
    constexpr std::size_t considered = 7;
    const PointIndex index(centres);
    std::vector shares(fold_count, std::vector<float>(places.size()));
    std::array<std::uint32_t, considered> found{};
    std::array<double, considered> gaps{};
    for (std::size_t i = 0; i < places.size(); ++i) {
        const std::size_t count = index.nearest(places[i], found, gaps);
        for (double& gap : gaps) gap = std::sqrt(gap);
        // The farthest centre gets no weight, so nothing jumps when another takes its place.
        const double reach = std::min(overlap * (gaps[0] + gaps[1] + gaps[2]) / 3, gaps.at(count - 1) - gaps[0]);
        double total = shares[folds[found[0]]][i] = 1;
        for (std::size_t k = 1; k < count && gaps.at(k) - gaps[0] < reach; ++k) {
            const double t = 1 - (gaps.at(k) - gaps[0]) / reach;
            shares[folds[found.at(k)]][i] += t * t * (3 - 2 * t);
            total += t * t * (3 - 2 * t);
        }
        for (std::vector<float>& fold : shares) fold[i] /= total;
    }
    return shares;
}

Blocks Blocks::over(std::span<const Point> places, std::size_t blocks, std::size_t folds, Random& random) {
    const std::vector<std::size_t> order = z_curve_order(places);
    std::vector<Point> sample;
    for (const std::size_t k : spread_indices(order.size(), 50'000)) sample.push_back(places[order[k]]);
    Blocks result;
    blocks = std::min(blocks, sample.size());
    for (std::size_t block = 0; block < blocks; ++block)
        result.centres.push_back(sample[(block * sample.size() + random.below(sample.size())) / blocks]);
    std::vector<std::size_t> sizes;
    for (int step = 0; step < 5; ++step) sizes = recentre(sample, result.centres);
    result.folds.resize(sizes.size());
    std::vector<std::size_t> loads(folds);
    for (const std::size_t block : random.permutation(sizes.size())) {
        result.folds[block] = std::ranges::min_element(loads) - loads.begin();
        loads[result.folds[block]] += sizes[block];
    }
    return result;
}

std::vector<std::size_t> Blocks::folds_of(std::span<const Point> places) const {
    const PointIndex index(centres);
    std::vector<std::size_t> result(places.size());
    for (std::size_t i = 0; i < places.size(); ++i)
        result[i] = std::isnan(places[i][0]) ? 0 : folds[index.closest(places[i]).first];
    return result;
}

}  // namespace bsps
