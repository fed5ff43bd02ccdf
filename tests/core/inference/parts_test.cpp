#include "core/base/parallel.h"
#include "core/inference/resolution.h"
#include "core/inference/vb/approximation.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

/// Large enough that the last levels are cut in eight. The parameter is the number of coarse sites.
class PartsTest : public testing::TestWithParam<std::size_t> {
protected:
    void TearDown() override { limit_threads(0); }

    static Problem large_problem() {
        Problem problem =
            make_problem(random_observations(26'000, 2, families::gaussian()), EngineOptions{.noise = Noise::normal});
        set_coarse_sites(problem, GetParam());
        return problem;
    }

    Problem problem = large_problem();
    Approximation approximation{problem, 1, {}};
    Density& density = approximation.density(0);
};

TEST_P(PartsTest, EverySiteComesOnceAndAfterItsNeighbours) {
    const Parts parts(problem);
    std::vector<std::size_t> call_of(problem.sites());
    std::vector<std::size_t> parts_used;
    limit_threads(1);
    for (const Parts::Kind kind : {Parts::coarse, Parts::fine}) {
        parts.forward(kind, [&](std::size_t part, std::size_t begin, std::size_t end) {
            parts_used.push_back(part);
            for (std::size_t site = begin; site < end; ++site) {
                for (const std::uint32_t other : problem.process.graph.neighbours_of(site))
                    ASSERT_GT(call_of[other], 0);
                ASSERT_EQ(std::exchange(call_of[site], parts_used.size()), 0);
            }
        });
    }
    EXPECT_THAT(call_of, testing::Each(testing::Gt(0)));
    EXPECT_THAT(parts_used, testing::IsSupersetOf(indices(8)));
}

// With normal noise and the hyperparameters held the log density is quadratic, so a long step gives its exact slope.
TEST_P(PartsTest, TheGradientMatchesDifferencesOnManyThreads) {
    limit_threads(16);
    Random random(2);
    Position position{{}, positions_of(problem.model.priors, starting_hyper(problem))};
    density.draw_field(random, position.field);
    for (double& entry : position.hyper) entry += 0.07;  // a range starts on a knot, where the slope jumps
    Position gradient;
    Position ignored;
    density.evaluate(position, gradient);
    density.move_to(position, ignored);
    density.evaluate(position, gradient);
    const auto slope = [&](auto& entry, float step) {
        const auto middle = entry;
        entry = middle + step;
        const double above = density.evaluate(position, ignored);
        entry = middle - step;
        const double below = density.evaluate(position, ignored);
        entry = middle;
        return (above - below) / (2 * step);
    };
    for (std::size_t i = 0; i < position.field.size(); i += 1 + i / 8) {
        if (position.field[i] != 0) {
            EXPECT_NEAR(slope(position.field[i], 8), gradient.field[i], 0.01) << "entry " << i;
        }
    }
    for (std::size_t k = 0; k < position.hyper.size(); ++k)
        EXPECT_NEAR(slope(position.hyper[k], 5e-3F), gradient.hyper[k], 2 + 0.01 * std::abs(gradient.hyper[k])) << k;
}

TEST_P(PartsTest, TheNumberOfThreadsChangesNoBit) {
    const auto on = [&](std::size_t threads) {
        limit_threads(threads);
        Random random(2);
        Position position{{}, positions_of(problem.model.priors, starting_hyper(problem))};
        density.draw_field(random, position.field);
        Position gradient;
        const double value = density.evaluate(position, gradient);
        Draw draw;
        density.read(draw, &random);
        return std::tuple(value, gradient.field, gradient.hyper, draw.surfaces);
    };
    const auto alone = on(1);
    for (int repeat = 0; repeat < 5; ++repeat) EXPECT_TRUE(on(16) == alone);
}

INSTANTIATE_TEST_SUITE_P(CoarseSites, PartsTest, testing::Values(500, 9000, 26'000));

}  // namespace
}  // namespace bsps::test
