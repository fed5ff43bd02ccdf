#include "core/inference/resolution.h"
#include "core/selection/select_model.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

/// Two candidates on the unit square. The first has the true weight given, and the second the rest.
Observations with_weight(std::size_t rows, double noise, const std::function<double(const Point&)>& weight) {
    Observations data = random_observations(rows, 2, families::gaussian(), 0);
    Random random(3);
    for (std::size_t row = 0; row < rows; ++row) {
        const double first = weight(data.places[row]);
        data.response[row] =
            first * data.candidates[0].mean[row] + (1 - first) * data.candidates[1].mean[row] + noise * random.normal();
    }
    return data;
}

double gentle(const Point& place) {
    return place[0];
}

double chequered(const Point& place) {
    return (static_cast<int>(6 * place[0]) + static_cast<int>(6 * place[1])) % 2;
}

Problem settled(const Observations& data) {
    return select_model(data, {}).problem;
}

TEST(CoarseSites, SharpWeightsGetMostSitesAndGentleOnesDoNot) {
    EXPECT_LT(settled(with_weight(3000, 0.5, gentle)).coarse.count, 1500);
    EXPECT_GT(settled(with_weight(3000, 0.1, chequered)).coarse.count, 2000);
}

TEST(CoarseSites, ParentsKrigeAsTheNormalEquationsSay) {
    Problem problem = make_problem(with_weight(300, 0.5, gentle), EngineOptions{});
    set_coarse_sites(problem, 0);
    const CoarseSites& coarse = problem.coarse;
    const std::vector<Point>& sites = problem.process.graph.sites;
    const auto correlation_of = [&](std::size_t a, std::size_t b) {
        return std::exp(-std::hypot(sites[a][0] - sites[b][0], sites[a][1] - sites[b][1]) / coarse.range);
    };
    ASSERT_LT(coarse.count, problem.sites());
    for (std::size_t site = coarse.count; site < problem.sites(); ++site) {
        const std::size_t first = (site - coarse.count) * CoarseSites::parents;
        double left = 1;
        for (std::size_t a = first; a < first + CoarseSites::parents; ++a) {
            double implied = 0;
            for (std::size_t b = first; b < first + CoarseSites::parents; ++b)
                implied += coarse.weight[b] * correlation_of(coarse.parent[a], coarse.parent[b]);
            EXPECT_NEAR(implied, correlation_of(coarse.parent[a], site), 1e-4);
            left -= coarse.weight[a] * correlation_of(coarse.parent[a], site);
        }
        EXPECT_NEAR(coarse.unexplained[site - coarse.count], left, 1e-4);
    }
}

TEST(CoarseSites, ThePosteriorIsThatOfWeightsAtEverySite) {
    Problem problem = settled(with_weight(3000, 0.5, gentle));
    ASSERT_LT(problem.coarse.count, problem.sites());
    const EngineOptions options{.draws = 500};
    const Posterior coarse = infer(problem, options);
    set_coarse_sites(problem, problem.sites());
    const Posterior whole = infer(problem, options);
    for (std::size_t j = 1; j < 3; ++j) {
        std::vector<double> shifts;
        std::vector<double> ratios;
        for (std::size_t i = j; i < whole.mean.size(); i += 3) {
            shifts.push_back(square((coarse.mean[i] - whole.mean[i]) / whole.sd[i]));
            ratios.push_back(coarse.sd[i] / whole.sd[i]);
        }
        EXPECT_LT(std::sqrt(mean(shifts)), 0.2) << "surface " << j;
        EXPECT_NEAR(mean(ratios), 1, 0.1) << "surface " << j;
    }
}

TEST(QuickFit, HasTheSdsOfTheFullRun) {
    for (const Family family : {families::gaussian(), families::binary()}) {
        Observations data = with_weight(2500, 0.5, gentle);
        data.family = family;
        Random random(4);
        for (std::size_t row = 0; family->classes && row < data.response.size(); ++row)
            data.response[row] = random.uniform() < 1 / (1 + std::exp(-2 * data.response[row])) ? 1 : 0;
        const Problem problem = settled(data);
        const Posterior full = infer(problem, {.draws = 400});
        const Posterior quick = infer(problem, {.method = Method::vb});
        for (std::size_t j = 1; j < 3; ++j) {
            std::vector<double> ratios;
            for (std::size_t i = j; i < full.sd.size(); i += 3) ratios.push_back(quick.sd[i] / full.sd[i]);
            EXPECT_NEAR(mean(ratios), 1, 0.15) << family->name << ", surface " << j;
        }
    }
}

TEST(CoarseSites, AContinuedRunKeepsThoseThatItHad) {
    const Observations data = with_weight(2000, 0.5, gentle);
    const EngineOptions options{.warmup = 20, .draws = 10};
    Problem problem = settled(data);
    // Every site is what a project from before there were coarse sites has.
    for (const std::size_t wanted : {std::size_t{0}, problem.sites()}) {
        set_coarse_sites(problem, wanted);
        const Posterior first = infer(problem, options);
        const Problem again = problem_of_model(data, first.model);
        EXPECT_EQ(again.coarse.count, problem.coarse.count);
        EXPECT_EQ(infer(again, options, {}, {}, &first).total_draws(), 40);
    }
}

TEST(Nngp, TablesMadeOnDemandEqualThoseMadeAtOnce) {
    const Problem problem = make_problem(with_weight(61'000, 0.5, gentle), EngineOptions{.neighbours = 3});
    const std::size_t first = problem.coarse.count;
    const Conditionals& early = problem.process.table(1, 2, first);
    const Conditionals& whole = problem.process.table(1, 2);
    ASSERT_LT(early.weight.size(), whole.weight.size());
    EXPECT_EQ(whole.weight.size(), problem.process.graph.neighbour.size());
    EXPECT_LT(largest_gap(doubles(early.weight), {whole.weight.begin(), whole.weight.begin() + early.weight.size()}),
              1e-5);
}

}  // namespace
}  // namespace bsps::test
