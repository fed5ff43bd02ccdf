#include <numeric>
#include "core/base/numeric.h"
#include "core/base/random.h"
#include "core/model/conditioner.h"
#include "core/spatial/near_sites.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

std::vector<Point> clustered_sites() {
    Random random(1);
    std::vector<Point> sites(400);
    for (Point& site : sites) site = {square(random.uniform()), random.uniform(), 0};
    return sites;
}

TEST(NearSites, AreThoseOfAFullSearchAlongRowsOfCells) {
    const std::vector<Point> sites = clustered_sites();
    const PointIndex index(sites);
    NearSites near(index, sites);
    std::vector<std::uint32_t> found(13);
    std::vector<double> squared(found.size());
    std::vector<std::uint32_t> all(sites.size());
    std::iota(all.begin(), all.end(), 0U);
    for (int row = 0; row < 6; ++row) {
        for (int column = -200; column < 1200; ++column) {
            const Point place{column / 1000.0, row / 4.5, 0};
            near.find(place, found, squared);
            std::ranges::partial_sort(all, all.begin() + 13, {},
                                      [&](std::uint32_t site) { return distance(place, sites[site]); });
            ASSERT_THAT(found, testing::ElementsAreArray(all.begin(), all.begin() + 13));
        }
    }
}

TEST(Conditioner, IsTheTextbooksWhenItsNeighboursRepeat) {
    const std::vector<Point> sites = clustered_sites();
    const RangeGrid grid{{0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3}};
    Conditioner conditioner(grid);
    Point place{0.1, 0.5, 0};
    for (const std::uint32_t first : {0, 0, 0, 7, 7, 0}) {
        const std::vector<std::uint32_t> neighbours{first, 1, 2, 3, 4};
        place[0] += 0.1;
        conditioner.solve(place, sites, neighbours);
        for (std::size_t knot = 0; knot < grid.knots.size(); ++knot) {
            const auto correlation = [&](const Point& a, const Point& b) {
                return std::exp(-distance(a, b) / grid.knots[knot]);
            };
            for (const std::uint32_t site : neighbours) {
                double sum = 0;  // the kriging equations
                for (std::size_t k = 0; k < neighbours.size(); ++k)
                    sum += conditioner.weight(k, knot) * correlation(sites[site], sites[neighbours[k]]);
                EXPECT_NEAR(sum, correlation(sites[site], place), 1e-8);
            }
        }
    }
}

}  // namespace
}  // namespace bsps::test
