#include "core/inference/vb/structured.h"

#include <Eigen/Cholesky>

#include <algorithm>

#include "core/base/parallel.h"
#include "core/inference/mcmc/mcmc.h"

namespace bsps {
namespace {

constexpr std::size_t most_stages = 12;
/// That fit starts from the hyperparameters of the varying one.
constexpr std::size_t stages_with_constant_weights = 4;
constexpr std::size_t pairs_for_classes = 8;
constexpr std::size_t small_map_draws = 256;
/// These give an sd to within 6%, which is closer than the approximation itself comes.
constexpr std::size_t large_map_draws = 128;

/// The fit adapts to the few draws that estimate the bound. With yes and no for data, that roughens the centre and
/// rewards ever larger variances. A small map can afford more draws throughout. On a larger one only the centre gets
/// them, and the variances come from the sampler, whose short run would leave a small map's to chance.
std::unique_ptr<Approximation> approximate(const Problem& problem, std::uint64_t seed, const Job& job) {
    const auto steady_centre = [&](Approximation& fitted) {
        fitted.use_pairs(pairs_for_classes);
        fitted.climb(false, job);
    };
    const bool classes = problem.data.family->classes;
    const bool large_classes = classes && !is_small_map(problem);
    if (large_classes && problem.has_varying_weights()) {
        std::unique_ptr<Approximation> sampled = approximate_after_warm_up(problem, seed, job);
        steady_centre(*sampled);
        return sampled;
    }
    auto fitted = std::make_unique<Approximation>(problem, seed, job);
    if (classes && !large_classes) fitted->use_pairs(pairs_for_classes);
    fitted->fit(problem.has_varying_weights() ? most_stages : stages_with_constant_weights, job);
    if (large_classes) steady_centre(*fitted);
    if (problem.has_varying_weights()) fitted->loosen(job);
    return fitted;
}

/// Each draw moves the hyperparameters too, by their curvature, so that their uncertainty reaches the surfaces.
DrawSource draws_from(Approximation& fitted, std::size_t count, std::uint64_t seed, const Job& job) {
    const Eigen::MatrixXd curvature = fitted.hyper_curvature(job);
    const Eigen::MatrixXd scale =
        curvature.llt().matrixU().solve(Eigen::MatrixXd::Identity(curvature.rows(), curvature.cols()));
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

Posterior fit_structured(const Problem& problem, const EngineOptions& options, const Job& job) {
    Posterior posterior = empty_posterior(problem, options.neighbours);
    const std::size_t usual = is_small_map(problem) ? small_map_draws : large_map_draws;
    const std::size_t count = std::clamp<std::size_t>(options.draws.value_or(usual), 32, draws_to_keep(problem));
    std::unique_ptr<Approximation> fitted = approximate(problem, options.seed, job);
    std::vector<float> centre = centre_of(*fitted);
    const Hyper point = fitted->centre().draw.hyper;
    const DrawSource source = draws_from(*fitted, count, options.seed, job);
    return_free_memory();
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
    centre_hyper(posterior, point, problem.priors);
    return posterior;
}

}  // namespace bsps
