#pragma once

#include <functional>

#include "core/base/job.h"
#include "core/inference/options.h"
#include "core/inference/posterior.h"

namespace bsps {

/// A set of Markov chains on one problem.
class Sampler {
public:
    Sampler() = default;
    virtual ~Sampler() = default;
    Sampler(const Sampler&) = delete;
    Sampler& operator=(const Sampler&) = delete;

    /// Brings every chain to the posterior and tunes it.
    virtual void warm_up(const Job& job) = 0;
    /// Tunes the chains again where they now stand, with shorter steps if they diverged. Says whether there was
    /// anything to tune.
    virtual bool retune(bool /*diverged*/, const Job& /*job*/) { return false; }
    /// Moves one chain on, and says whether the move diverged. Different chains may move on different threads at once.
    virtual bool advance(std::size_t chain, Draw& draw, const Job& job) = 0;
};

/// Lets the caller watch a run, and save it against a crash.
struct Watcher {
    /// Asked between batches of draws. When it says yes, `receive` gets the posterior so far.
    std::function<bool()> wants_snapshot;
    std::function<void(Posterior)> receive;
};

/// `mcmc` gives up at this many draws a chain.
inline constexpr std::size_t draw_ceiling = 10'000;

/// Warms up and draws: `draws` more per chain or, if empty, until converged. With `earlier`, adds to its draws.
/// On a stop request, returns the draws made so far, and throws Stopped only if there are too few to use.
Posterior run_chains(Sampler& sampler, const Problem& problem, const EngineOptions& options, const Posterior* earlier,
                     const Job& job, const Watcher& watcher);

/// The random stream of a chain. A continued run gets new streams.
std::uint64_t chain_stream(std::size_t chain, const Posterior* earlier);

/// There the hyperparameters are loosely known, and longer runs cost next to nothing.
bool is_small_map(const Problem& problem);

}  // namespace bsps
