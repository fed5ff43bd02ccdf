#include "core/inference/density/normals.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace bsps::test {
namespace {

TEST(VectorNormals, FollowTheNormalLawIntoItsTailsAndAreIndependent) {
    Random random(5);
    std::vector<float> values(1'000'003);
    kernels::fill_normal(random, values);
    const auto count = static_cast<double>(values.size());
    for (const double limit : {-4.0, -3.0, -2.0, -1.0, -0.1, 0.0, 0.5, 1.5, 2.5, 3.5}) {
        const double chance = std::erfc(-limit / std::numbers::sqrt2) / 2;
        EXPECT_NEAR(std::ranges::count_if(values, [&](float value) { return value < limit; }), count * chance,
                    4 * std::sqrt(count * chance * (1 - chance)))
            << limit;
    }
    // The two of a pair share a radius, and stand 128 apart.
    for (const std::size_t lag : {1, 128}) {
        double product = 0;
        double of_squares = 0;
        for (std::size_t i = lag; i < values.size(); ++i) {
            product += values[i] * values[i - lag] / count;
            of_squares += (values[i] * values[i] - 1) * (values[i - lag] * values[i - lag] - 1) / 2 / count;
        }
        EXPECT_NEAR(product, 0, 4 / std::sqrt(count)) << lag;
        EXPECT_NEAR(of_squares, 0, 4 / std::sqrt(count)) << lag;
    }
    EXPECT_NE(values.back(), 0);
}

}  // namespace
}  // namespace bsps::test
