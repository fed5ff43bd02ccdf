#pragma once

#include <vector>

#include "core/inference/convergence.h"
#include "core/inference/options.h"
#include "core/inference/posterior.h"

namespace bsps {

/// Turns a stream of draws into a Posterior in bounded memory: running moments of all, traces of the monitored
/// quantities, and an evenly thinned set of whole draws.
class Recorder {
public:
    /// With `earlier`, which must outlive the recorder, new draws are added to that posterior's.
    Recorder(const Problem& problem, const EngineOptions& options, const Posterior* earlier);

    /// Different chains may be recorded from different threads at once.
    void record(std::size_t chain, const Draw& draw, bool diverged);
    /// Earlier draws included.
    std::size_t draws(std::size_t chain) const { return records_[chain].draws; }
    std::size_t fewest_draws() const;
    Convergence assess() const { return assess_convergence(records_, trace_width_); }
    /// Needs at least one draw of each chain, new or earlier.
    Posterior posterior() const;

private:
    struct Segment {
        std::size_t draws = 0;
        std::vector<float> origin;  ///< The first draw. Sums are taken about it, to keep their precision.
        std::vector<double> sum;
        std::vector<double> squares;
        std::vector<Draw> kept;
        std::size_t stride = 1;
    };

    void trace(ChainRecord& record, const Draw& draw) const;
    void pool_moments(Posterior& posterior) const;

    const Problem& problem_;
    const Posterior* earlier_;
    std::size_t kept_per_chain_;
    std::vector<std::size_t> monitored_sites_;
    std::size_t trace_width_;
    std::vector<ChainRecord> records_;
    std::vector<Segment> segments_;
};

}  // namespace bsps
