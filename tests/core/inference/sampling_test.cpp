#include "core/inference/convergence.h"
#include "core/io/reader.h"
#include "tests/core/inference/problems.h"

namespace bsps::test {
namespace {

TEST(Mixing, MatchesPosteriorInR) {
    for (const Column& column : read_table(source_file("tests/fixtures/chains.csv")).columns) {
        const auto middle = column.numbers.begin() + 201;
        const Mixing mixing =
            MixingMeter(2, 201).measure({{column.numbers.begin(), middle}, {middle, column.numbers.end()}});
        EXPECT_NEAR(mixing.rhat, reference("rhat_" + column.name), 1e-8) << column.name;
        EXPECT_NEAR(mixing.ess, reference("ess_" + column.name), 1e-6) << column.name;
    }
}

TEST(Sampling, GibbsAndMcmcAgreeUnderThePapersPriors) {
    const Observations data = random_observations(80, 2, families::gaussian());
    const EngineOptions slow{.method = Method::gibbs, .priors = PriorSet::paper, .draws = 12'000};
    const EngineOptions fast{.priors = PriorSet::paper, .draws = 2500};
    const Posterior first = infer(make_problem(data, slow), slow);
    const Posterior second = infer(make_problem(data, fast), fast);
    EXPECT_LT(largest_gap(doubles(first.mean), doubles(second.mean)), 0.05);
    EXPECT_LT(largest_gap(doubles(first.sd), doubles(second.sd)), 0.03);
    // What is kept does not grow with the draws.
    EXPECT_EQ(first.deviations.size(), second.deviations.size());
    EXPECT_EQ(first.chains.front().stride, 4);
}

TEST(Sampling, RunsUntilConvergedAndSaysWhenItHasNot) {
    const Problem problem = make_problem(random_observations(80, 2, families::gaussian()), EngineOptions{});
    const auto state = [&](const EngineOptions& options) {
        const Posterior posterior = infer(problem, options);
        return assess_convergence(posterior.chains, posterior.trace_width());
    };
    EXPECT_TRUE(state({}).converged());
    EXPECT_FALSE(state({.draws = 30}).converged());
    EXPECT_FALSE(state({.draws = 1}).converged());
}

/// Its draws creep about 5 until it has been tuned again `needed` times, and are then standard normal.
class IllTuned final : public Sampler {
public:
    IllTuned(const Problem& problem, std::size_t needed) : problem_(problem), needed_(needed) {}

    void warm_up(const Job& /*job*/) override {}
    bool retune(bool /*diverged*/, const Job& /*job*/) override { return ++retunings > 0; }
    bool advance(std::size_t chain, Draw& draw, const Job& /*job*/) override {
        draw.hyper = starting_hyper(problem_);
        draw.surfaces.resize(problem_.draw_size(), 5);
        for (float& value : draw.surfaces) {
            const double normal = randoms_.at(chain).normal();
            value = retunings < needed_ ? 5 + 0.9 * (value - 5) + 0.1 * normal : normal;
        }
        return false;
    }

    std::size_t retunings = 0;

private:
    const Problem& problem_;
    std::size_t needed_;
    std::array<Random, 2> randoms_{Random(1), Random(2)};
};

TEST(Sampling, ChainsThatHardlyMoveAreTunedAgainAndTheirDrawsDropped) {
    const Problem problem = make_problem(random_observations(20, 1, families::gaussian()), EngineOptions{});
    for (const std::size_t needed : {0, 1, 2, 3}) {
        IllTuned sampler(problem, needed);
        const Posterior posterior = run_chains(sampler, problem, {}, nullptr, {}, {});
        EXPECT_EQ(sampler.retunings, std::min<std::size_t>(needed, 2));
        EXPECT_NEAR(mean(doubles(posterior.mean)), needed > 2 ? 5 : 0, 0.05);
        EXPECT_EQ(posterior.total_draws() == 500, needed <= 2);
    }
    IllTuned counted(problem, 1);
    EXPECT_EQ(run_chains(counted, problem, {.draws = 300}, nullptr, {}, {}).total_draws(), 600);
    EXPECT_EQ(counted.retunings, 0);
}

/// Its draws are standard normal, but one in twenty diverges until its steps have been shortened `needed` times.
class Diverging final : public Sampler {
public:
    Diverging(const Problem& problem, std::size_t needed) : sound_(problem, 0), needed_(needed) {}

    void warm_up(const Job& /*job*/) override {}
    bool retune(bool diverged, const Job& /*job*/) override {
        shortenings += diverged ? 1 : 0;
        return true;
    }
    bool advance(std::size_t chain, Draw& draw, const Job& job) override {
        sound_.advance(chain, draw, job);
        return ++moves_.at(chain) % 20 == 0 && shortenings < needed_;
    }

    std::size_t shortenings = 0;

private:
    IllTuned sound_;
    std::size_t needed_;
    std::array<std::size_t, 2> moves_{};
};

TEST(Sampling, ChainsThatDivergeTakeShorterStepsOrHaveNotConverged) {
    const Problem problem = make_problem(random_observations(20, 1, families::gaussian()), EngineOptions{});
    for (const std::size_t needed : {0, 1, 2, 3}) {
        Diverging sampler(problem, needed);
        const Posterior posterior = run_chains(sampler, problem, {}, nullptr, {}, {});
        const Convergence state = assess_convergence(posterior.chains, posterior.trace_width());
        EXPECT_EQ(sampler.shortenings, std::min<std::size_t>(needed, 2));
        EXPECT_EQ(posterior.total_draws(), 500);
        EXPECT_TRUE(state.mixed());
        EXPECT_EQ(state.converged(), needed <= 2);
    }
}

TEST(Sampling, StopKeepsTheDrawsAndContinueAddsToThem) {
    for (const Method method : {Method::mcmc, Method::gibbs}) {
        EngineOptions options{.method = method, .priors = PriorSet::paper, .draws = 100'000};
        const Problem problem = make_problem(random_observations(60, 2, families::gaussian()), options);
        std::stop_source stop;
        const Job job(stop.get_token(), [&](const Progress& progress) {
            if (progress.phase.starts_with("Drawing") && progress.fraction >= 0.0005) stop.request_stop();
        });
        const Posterior stopped = infer(problem, options, job);
        EXPECT_EQ(stopped.total_draws(), 100);
        EXPECT_THROW(infer(problem, options, job), Stopped);

        options.draws = 70;
        const Posterior longer = infer(problem, options, {}, {}, &stopped);
        EXPECT_EQ(longer.total_draws(), 240);
        const Traces traces(longer.chains, longer.trace_width());
        EXPECT_TRUE(
            std::equal(stopped.chains[0].trace.begin(), stopped.chains[0].trace.end(), longer.chains[0].trace.begin()));
        // The pooled moments are those of all draws, which the trace of a monitored weight holds in full.
        const std::size_t site = problem.site_of_row[std::ranges::find(problem.source_row, longer.monitored_rows[0]) -
                                                     problem.source_row.begin()];
        Chains draws = traces.of(problem.model.priors.values.size() + 1);
        draws[0].insert(draws[0].end(), draws[1].begin(), draws[1].end());
        EXPECT_NEAR(longer.mean[site * 3 + 1], mean(draws[0]), 1e-5);
        EXPECT_NEAR(longer.sd[site * 3 + 1], std::sqrt(variance(draws[0]) * 239 / 240), 1e-5);
    }
}

TEST(Predictive, MatchesIntegralsInR) {
    const auto student = families::gaussian()->predictive(identity_link(), 4);
    EXPECT_NEAR(student->quantile({1, 0, 2}, 0.975), reference("student_q975"), 2e-3);
    EXPECT_NEAR(student->crps({1, 0, 2}, 2.5), reference("student_crps"), 2e-3);
    EXPECT_NEAR(families::gaussian()->predictive(identity_link(), 0)->crps({1, 3, 1}, 2.5), reference("normal_crps"),
                1e-6);
    EXPECT_NEAR(Predictive(log_link()).crps({1, 0.25, 0}, 4), reference("lognormal_crps"), 1e-3);
    EXPECT_NEAR(Predictive(log_link()).mean({1, 0.25, 0}), std::exp(1.125), 1e-12);
    EXPECT_NEAR(Predictive(logit_link()).mean({-1, 2.25, 0}), reference("logitnormal_mean"), 1e-5);
    const auto counts = families::count()->predictive(log_link(), 0);
    EXPECT_EQ(counts->quantile({2, 0.09, 0, 0, 0.25}, 0.975), reference("count_q975"));
    EXPECT_NEAR(counts->crps({2, 0.09, 0, 0, 0.25}, 11), reference("count_crps"), 1e-3);
}

}  // namespace
}  // namespace bsps::test
