#include "core/assessment/variogram.h"

#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Variogram, IsHalfTheMeanSquaredDifferenceWithinEachGroup) {
    const std::vector<Point> places{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {3, 0, 0}};
    const Variogram all = Variogram::of(places, {0, 2, 1, 5}, {}, 2.5);
    EXPECT_THAT(all.points.x, ElementsAre(1, 2));
    EXPECT_THAT(all.pairs, ElementsAre(3, 2));
    EXPECT_THAT(all.points.y, ElementsAre((4 + 1 + 16) / 6.0, (1 + 9) / 4.0));
    EXPECT_THAT(Variogram::of(places, {0, 2, 1, 5}, {7, 7, 8, 8}, 2.5).points.y, ElementsAre((4 + 16) / 4.0));
}

TEST(Variogram, ItsModelRecoversAnExactCurve) {
    Variogram exact;
    for (int step = 1; step <= 15; ++step) {
        exact.points.x.push_back(10 * step);
        exact.points.y.push_back(0.5 + 2 * (1 - std::exp(-10 * step / 40.0)));
        exact.pairs.push_back(100);
    }
    const VariogramModel model = VariogramModel::fitted_to(exact, Kernel::exponential);
    EXPECT_NEAR(model.nugget, 0.5, 0.02);
    EXPECT_NEAR(model.sill, 2, 0.03);
    EXPECT_NEAR(model.practical_range(), 40 * std::log(20), 3);
}

}  // namespace
}  // namespace bsps::test
