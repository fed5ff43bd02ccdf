#include "core/spatial/matched_folds.h"

#include "tests/support/support.h"

namespace bsps::test {
namespace {

std::vector<Point> lattice() {
    std::vector<Point> cells;
    for (int row = 0; row < 20; ++row) {
        for (int column = 0; column < 20; ++column) cells.push_back({(column + 0.5) / 20, (row + 0.5) / 20, 0});
    }
    return cells;
}

/// Three hundred places on the unit square, about so many centres.
std::vector<Point> clustered(std::size_t clusters) {
    Random random(2);
    std::vector<Point> places;
    for (std::size_t k = 0; k < 300; ++k) {
        places.push_back(k < clusters ? Point{random.uniform(), random.uniform(), 0} : places[k % clusters]);
        for (const std::size_t axis : {0, 1}) places.back().at(axis) += 0.01 * random.normal();
    }
    return places;
}

/// The mean distance from a row to the other folds, over that from the map to the rows.
double distance_ratio(const std::vector<Point>& places) {
    Random random(1);
    const std::vector<std::size_t> folds = matched_folds(places, lattice(), 5, random);
    const auto nearest = [&](const Point& from, std::size_t own_fold) {
        double least = infinity;
        for (std::size_t k = 0; k < places.size(); ++k)
            least = std::min(least, folds[k] == own_fold ? infinity : distance(from, places[k]));
        return least;
    };
    double tested = 0;
    double mapped = 0;
    for (std::size_t k = 0; k < places.size(); ++k) tested += nearest(places[k], folds[k]) / places.size();
    for (const Point& cell : lattice()) mapped += nearest(cell, 5) / 400;
    return tested / mapped;
}

TEST(MatchedFolds, LieAsFarFromEachOtherAsTheMapDoesFromTheRows) {
    EXPECT_NEAR(distance_ratio(clustered(300)), 1, 0.25);
    EXPECT_NEAR(distance_ratio(clustered(12)), 1, 0.4);  // random folds give 0.03
}

TEST(MatchedFolds, PartThePlacesOnlyIfTheMapIsAtThem) {
    const std::vector<Point> once = lattice();
    std::vector<Point> twice = once;
    twice.insert(twice.end(), once.begin(), once.end());
    EXPECT_TRUE(SharedPlaces::of(twice, once).favour_rows());
    EXPECT_FALSE(SharedPlaces::of(twice, clustered(300)).favour_rows());
}

}  // namespace
}  // namespace bsps::test
