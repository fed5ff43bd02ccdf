#include "core/inference/engine.h"

#include "core/inference/gibbs/gibbs.h"
#include "core/inference/mcmc/mcmc.h"
#include "core/inference/vb/mean_field.h"
#include "core/inference/vb/structured.h"

namespace bsps {

Posterior infer(const Problem& problem, const EngineOptions& options, const Job& job, const Watcher& watcher,
                const Posterior* earlier) {
    const auto in_input_order = [&](Posterior posterior) {
        return reorder_surfaces(std::move(posterior), problem.surface_of_input);
    };
    if (options.method == Method::vb) {
        const bool as_published = problem.model.latent_factors && problem.data.family->additive;
        return in_input_order(as_published ? fit_mean_field(problem, options, job).posterior
                                           : fit_structured(problem, options, Purpose::inference, job));
    }
    std::optional<Posterior> resumed;
    if (earlier != nullptr) earlier = &resumed.emplace(reorder_surfaces(*earlier, input_of_surface(problem)));
    EngineOptions settled = options;
    if (options.method == Method::gibbs) settled.draws = options.draws.value_or(default_gibbs_draws);
    const std::unique_ptr<Sampler> sampler = options.method == Method::gibbs
                                                 ? make_gibbs_sampler(problem, settled, earlier)
                                                 : make_mcmc_sampler(problem, settled, earlier);
    const Watcher reordering{watcher.wants_snapshot,
                             [&](Posterior snapshot) { watcher.receive(in_input_order(std::move(snapshot))); }};
    return in_input_order(run_chains(*sampler, problem, settled, earlier, job, reordering));
}

}  // namespace bsps
