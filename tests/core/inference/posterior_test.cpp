#include "core/inference/posterior.h"

#include <gtest/gtest.h>

#include <cmath>

namespace bsps::test {
namespace {

// The whole numbers from 0 to n - 1 have the mean (n - 1) / 2 and the variance (n² - 1) / 12.
TEST(KeptDraws, HaveTheirMomentsAndValuesWhenTheyAreMadeInTurn) {
    constexpr std::size_t count = 33;
    const auto draw_of = [](std::size_t index) {
        const auto value = static_cast<float>(index);
        Draw draw{{value, 1000 - value / 8, 5}, Hyper::for_surfaces(3)};
        draw.hyper.noise() = value;
        return draw;
    };
    Posterior posterior;
    posterior.keep_in_turn(count, [&](std::size_t side, const auto& take) {
        for (std::size_t index = side; index < count; index += 2) take(index, draw_of(index));
    });
    const double sd = std::sqrt((count * count - 1) / 12.0);
    EXPECT_NEAR(posterior.mean[0], 16, 1e-5);
    EXPECT_NEAR(posterior.mean[1], 998, 1e-3);
    EXPECT_NEAR(posterior.sd[0], sd, 1e-4);
    EXPECT_NEAR(posterior.sd[1], sd / 8, 1e-3);
    EXPECT_EQ(posterior.sd[2], 0);
    for (std::size_t index = 0; index < count; ++index) {
        const Draw kept = posterior.draw(index);
        EXPECT_EQ(kept.hyper.noise(), index);
        for (std::size_t j = 0; j < 3; ++j)
            EXPECT_NEAR(kept.surfaces[j], draw_of(index).surfaces[j], posterior.sd[j] / 49) << index << ", " << j;
    }
}

}  // namespace
}  // namespace bsps::test
