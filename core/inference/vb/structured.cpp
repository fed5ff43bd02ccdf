#include "core/inference/vb/structured.h"

#include <Eigen/Cholesky>

#include <algorithm>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/base/system.h"
#include "core/inference/mcmc/mcmc.h"

namespace bsps {
namespace {

constexpr std::size_t most_stages = 12;
constexpr std::size_t stages_for_prediction = 4;
/// With fewer mirrored pairs, the centre of a fit to yes and no adapts to them and grows rough.
constexpr std::size_t steady_pairs = 8;
constexpr std::size_t small_map_draws = 256;
/// These give an sd to within 7%, which is closer than the approximation itself comes.
constexpr std::size_t large_map_draws = 96;

/// The sampler's iterations times the sites.
constexpr std::size_t sampler_budget = 320'000;
constexpr std::size_t fewest_iterations = 24;
constexpr std::size_t most_iterations = 130;

std::unique_ptr<Approximation> approximate_for_prediction(const Problem& problem, Purpose purpose, std::uint64_t seed,
                                                          const Job& job) {
    const bool classes = problem.data.family->classes;
    const bool large = !is_small_map(problem);
    // Yes and no say too little for the bound to find the variances. Once those are known, one stage is enough.
    if (classes && large && purpose == Purpose::candidate)
        return approximate_after_warm_up(problem, fewest_iterations, seed, job);
    auto fitted = std::make_unique<Approximation>(problem, seed, job);
    if (classes && large) {
        fitted->use_pairs(steady_pairs / 2);
        fitted->climb(true, job);
        return fitted;
    }
    if (classes) fitted->use_pairs(steady_pairs);
    fitted->fit(stages_for_prediction, job);
    return fitted;
}

/// At the right variances and ranges the Gaussian has the posterior's sds, so they turn on those. The bound misjudges a
/// variance that the data say little about, and adapts to the few draws that estimate it. So they come from a short run
/// of the sampler where that is cheap, and for yes and no at any size. A small map can afford more draws for the bound,
/// and would need a long run.
std::unique_ptr<Approximation> approximate_for_inference(const Problem& problem, std::uint64_t seed, const Job& job) {
    const bool classes = problem.data.family->classes;
    const bool large = !is_small_map(problem);
    const std::size_t affordable = std::min(sampler_budget / problem.sites(), most_iterations);
    if (large && (classes || affordable >= fewest_iterations))
        return approximate_after_warm_up(problem, std::max(affordable, fewest_iterations), seed, job);
    auto fitted = std::make_unique<Approximation>(problem, seed, job);
    if (classes) fitted->use_pairs(steady_pairs);
    if (large) fitted->inflate_variance(job);
    fitted->fit(most_stages, job);
    if (!large) fitted->inflate_variance(job);
    return fitted;
}

/// Each draw moves the hyperparameters too, by their curvature, so that their uncertainty reaches the surfaces.
DrawSource draws_from(Approximation& fitted, std::size_t count, std::uint64_t seed, const Job& job) {
    const Eigen::MatrixXd curvature = fitted.hyper_curvature(job);
    const Eigen::MatrixXd scale = checked(curvature.llt(), "the curvature in the hyperparameters")
                                      .matrixU()
                                      .solve(Eigen::MatrixXd::Identity(curvature.rows(), curvature.cols()));
    return [&fitted, &job, scale, count, seed](std::size_t side, const auto& take) {
        Random random(seed, Stream::approximation, side + 1);
        Density& density = fitted.density(side);
        Position position;
        Position scratch;
        Draw draw;
        for (std::size_t s = side; s < count; s += 2) {
            job.check();
            fitted.scatter(scale, random, position);
            density.move_to(position, scratch);
            density.read(draw, &random);
            take(s, draw);
        }
    };
}

/// Makes the draws' mean the fitted `point`. Those that are bounded on both sides, or from 4, are all set to it.
void centre_hyper(Posterior& posterior, const Hyper& point, const Priors& priors) {
    const Hyper drawn = posterior.mean_hyper();
    for (Hyper& hyper : posterior.hyper) {
        for (std::size_t i = 0; i < point.values.size(); ++i) {
            double& value = hyper.values[i];
            switch (priors.values[i].kind) {
                case Prior::Kind::normal: value += point.values[i] - drawn.values[i]; break;
                case Prior::Kind::half_normal_sd: value *= point.values[i] / drawn.values[i]; break;
                default: value = point.values[i];
            }
        }
    }
}

std::vector<float> centre_of(Approximation& fitted) {
    Position scratch;
    Draw draw;
    fitted.density(0).move_to(fitted.whitening().position_of(fitted.centre()), scratch);
    fitted.density(0).read(draw, nullptr);
    return std::move(draw.surfaces);
}

}  // namespace

Posterior fit_structured(const Problem& problem, const EngineOptions& options, Purpose purpose, const Job& job) {
    Posterior posterior = empty_posterior(problem);
    const std::size_t usual = is_small_map(problem) ? small_map_draws : large_map_draws;
    const std::size_t count = std::clamp<std::size_t>(options.draws.value_or(usual), 32, draws_to_keep(problem));
    std::unique_ptr<Approximation> fitted = purpose == Purpose::inference
                                                ? approximate_for_inference(problem, options.seed, job)
                                                : approximate_for_prediction(problem, purpose, options.seed, job);
    std::vector<float> centre = centre_of(*fitted);
    const Hyper point = fitted->centre().draw.hyper;
    const DrawSource source = draws_from(*fitted, count, options.seed, job);
    os::release_free_memory();
    if (count * centre.size() > values_to_hold) {
        posterior.keep_in_turn(count, source);
    } else {
        std::vector<Draw> draws(count);
        parallel_each(
            2, [&](std::size_t side) { source(side, [&](std::size_t s, const Draw& draw) { draws[s] = draw; }); });
        fitted.reset();
        posterior.keep(addresses(draws));
    }
    posterior.mean = std::move(centre);
    centre_hyper(posterior, point, problem.model.priors);
    return posterior;
}

}  // namespace bsps
