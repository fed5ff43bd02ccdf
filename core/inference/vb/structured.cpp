#include "core/inference/vb/structured.h"

#include <algorithm>

#include "core/base/parallel.h"
#include "core/inference/vb/approximation.h"

namespace bsps {
namespace {

constexpr std::size_t most_stages = 12;

}  // namespace

Posterior fit_structured(const Problem& problem, const EngineOptions& options, const Job& job) {
    Posterior posterior = empty_posterior(problem, options.neighbours);
    std::vector<Draw> draws(std::clamp<std::size_t>(options.draws.value_or(256), 32, draws_to_keep(problem)));
    std::vector<float> centre;
    {
        Approximation approximation(problem, options.seed, job);
        approximation.fit(most_stages, job);
        centre = approximation.centre().draw.surfaces;
        parallel_each(2, [&](std::size_t side) {
            Density& density = approximation.density(side);
            Random random(options.seed, Stream::approximation, side + 1);
            Position position{{}, positions_of(problem.priors, approximation.centre().draw.hyper)};
            Position gradient;
            for (std::size_t s = side; s < draws.size(); s += 2) {
                job.check();
                density.draw_field(random, position.field);
                density.evaluate(position, gradient, false);
                density.read(draws[s]);
            }
        });
    }
    posterior.keep(addresses(draws));
    posterior.mean = std::move(centre);
    return posterior;
}

}  // namespace bsps
