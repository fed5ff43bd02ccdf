#include "core/inference/vb/blur.h"

#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

TEST(Blur, TheSlopeIsThatOfTheLikelihoodIntegratedOverTheNormal) {
    const std::vector<double> response{0, 1, 0, 1};
    const std::vector<float> sds{0, 0.5F, 1.5F, 1};
    const std::array<float, 4> centres{0.3F, -1, -5, 2};
    const Observations data{.response = response};
    const Likelihood plain = families::binary()->likelihood(data);
    Floats links(widest_vector);
    Floats spread(widest_vector);
    std::ranges::copy(centres, links.begin());
    LikelihoodSums sums;
    blurred(plain, sds)({0, 4, links.data(), spread.data()}, 0, sums);

    double log_density = 0;
    for (std::size_t row = 0; row < 4; ++row) {
        double slope = 0;
        for (int step = -600; step <= 600; ++step) {
            const double link = centres[row] + sds[row] * step / 100.0;
            const double weight = std::exp(-square(step / 100.0) / 2) / std::sqrt(2 * std::numbers::pi) / 100;
            slope += weight * (response[row] - 1 / (1 + std::exp(-link)));
            log_density += weight * (response[row] * link - std::log1p(std::exp(link)));
        }
        EXPECT_NEAR(links[row], slope, 0.02 * std::abs(slope)) << row;
    }
    EXPECT_NEAR(sums.log_density, log_density, 0.005);
}

}  // namespace
}  // namespace bsps::test
