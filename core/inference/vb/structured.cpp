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

/// The fit adapts to the few draws that estimate the bound. With yes and no for data, that roughens the centre and
/// rewards ever larger variances. A small map can afford more draws throughout. On a larger one only the centre gets
/// them, and the variances come from the sampler, whose short run would leave a small map's to chance.
std::unique_ptr<Approximation> approximate(const Problem& problem, std::uint64_t seed, const Job& job) {
    const bool classes = problem.data.family->classes;
    const bool sampled = classes && !is_small_map(problem) && problem.priors.variance(0).is_free();
    std::unique_ptr<Approximation> approximation =
        sampled ? approximate_after_warm_up(problem, seed, job) : std::make_unique<Approximation>(problem, seed, job);
    if (classes && is_small_map(problem)) approximation->use_pairs(pairs_for_classes);
    if (!sampled)
        approximation->fit(problem.priors.variance(1).is_free() ? most_stages : stages_with_constant_weights, job);
    if (classes && !is_small_map(problem)) {
        approximation->use_pairs(pairs_for_classes);
        approximation->climb(false, job);
    }
    if (!sampled && problem.priors.variance(1).is_free()) approximation->loosen(job);
    return approximation;
}

/// Each draw moves the hyperparameters too, by their curvature, so that their uncertainty reaches the surfaces.
DrawSource draws_from(Approximation& fitted, std::size_t count, std::uint64_t seed, const Job& job) {
    const Eigen::LLT<Eigen::MatrixXd> curvature(fitted.hyper_curvature(job));
    return [&fitted, &job, curvature, count, seed](std::size_t side, const auto& take) {
        const Hyper& hyper = fitted.centre().draw.hyper;
        Density& density = fitted.density(side);
        Random random(seed, Stream::approximation, side + 1);
        Position position;
        Position gradient;
        Draw draw;
        Eigen::VectorXd scatter(curvature.rows());
        for (std::size_t s = side; s < count; s += 2) {
            job.check();
            density.draw_field(random, position.field);
            position.hyper = positions_of(fitted.whitening().problem().priors, hyper);
            for (double& entry : scatter) entry = random.normal();
            Eigen::Map<Eigen::VectorXd>(position.hyper.data(), scatter.size()) += curvature.matrixU().solve(scatter);
            density.evaluate(position, gradient, false);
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
    Position slope;
    Draw draw;
    fitted.density(0).evaluate(fitted.whitening().position_of(fitted.centre()), slope, false);
    fitted.density(0).read(draw, nullptr);
    return std::move(draw.surfaces);
}

}  // namespace

Posterior fit_structured(const Problem& problem, const EngineOptions& options, const Job& job) {
    Posterior posterior = empty_posterior(problem, options.neighbours);
    const std::size_t count = std::clamp<std::size_t>(options.draws.value_or(256), 32, draws_to_keep(problem));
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
