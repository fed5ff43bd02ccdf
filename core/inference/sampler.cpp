#include "core/inference/sampler.h"

#include <algorithm>

#include "core/base/aligned.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/inference/recorder.h"

namespace bsps {
namespace {

constexpr std::size_t batch = 10;
constexpr std::size_t first_check = 130;
constexpr std::size_t small_map_first_check = 250;
/// Chains whose draws are each worth less than this were probably tuned before they had reached the posterior.
constexpr double ill_tuned_worth = 0.15;
constexpr std::size_t most_retunings = 2;

/// How many draws a chain will probably need, from how far the diagnostics are from their thresholds.
std::size_t next_check(const Convergence& state, std::size_t draws) {
    const double shortfall = std::max({lowest_median_ess / state.ess_median, lowest_p05_ess / state.ess_p05,
                                       (state.rhat_p99 - 1) / (highest_rhat - 1)});
    return round_up(static_cast<std::size_t>(draws * std::clamp(1.05 * shortfall, 1.15, 2.0)), batch);
}

}  // namespace

bool is_small_map(const Problem& problem) {
    return problem.sites() < 2000;
}

std::uint64_t chain_stream(std::size_t chain, const Posterior* earlier) {
    return chain + (earlier != nullptr ? earlier->total_draws() * limits::chains : 0);
}

Posterior run_chains(Sampler& sampler, const Problem& problem, const EngineOptions& options, const Posterior* earlier,
                     const Job& job, const Watcher& watcher) {
    std::optional<Recorder> recorder(std::in_place, problem, options, earlier);
    std::vector<Draw> current(options.chains);
    const std::size_t start = recorder->fewest_draws();
    const std::size_t fewest = is_small_map(problem) ? small_map_first_check : first_check;
    std::size_t target = start + options.draws.value_or(std::max(fewest, start / 2));
    const std::size_t ceiling = options.draws ? target : std::max(target, start + draw_ceiling);
    std::size_t retunings = 0;
    try {
        sampler.warm_up(job);
        for (std::size_t done = start; done < target;) {
            job.report("Drawing from the posterior", static_cast<double>(done - start) / (target - start));
            done = std::min(target, done + batch);
            parallel_each(options.chains, [&](std::size_t chain) {
                while (recorder->draws(chain) < done) {
                    job.check();
                    const bool diverged = sampler.advance(chain, current[chain], job);
                    recorder->record(chain, current[chain], diverged);
                }
            });
            if (done == target && done < ceiling) {
                const Convergence state = recorder->assess();
                job.log(say("After {} draws a chain: R-hat {}, median ESS {}, 5th percentile {}.", done,
                            readable(state.rhat_p99, 4), readable(state.ess_median), readable(state.ess_p05)));
                const bool is_slow = !state.mixed() && state.ess_median < ill_tuned_worth * options.chains * done;
                const bool ill_tuned = earlier == nullptr && (is_slow || state.diverges());
                if (ill_tuned && retunings++ < most_retunings && sampler.retune(state.diverges(), job)) {
                    job.log(say("The chains mixed poorly, so they were tuned again and their draws dropped."));
                    recorder.emplace(problem, options, earlier);
                    done = 0;
                    target = fewest;
                    continue;
                }
                if (!state.mixed()) target = std::min(ceiling, next_check(state, done));
            }
            if (done < target && watcher.wants_snapshot && watcher.wants_snapshot())
                watcher.receive(recorder->posterior());
        }
    } catch (const Stopped&) {
        if (recorder->fewest_draws() < batch) throw;
    }
    return recorder->posterior();
}

}  // namespace bsps
