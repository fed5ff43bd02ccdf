#pragma once

#include <span>
#include <vector>

#include "core/diagnostics/mixing.h"
#include "core/inference/posterior.h"

namespace bsps {

/// What "converged" means. The intercept counts as a weight.
inline constexpr double highest_rhat = 1.05;  ///< For 99% of the monitored weights.
inline constexpr double lowest_median_ess = 400;
inline constexpr double lowest_p05_ess = 100;
/// Chains can agree and yet all miss a narrow part of the posterior. Their moves then diverge at its edge.
inline constexpr double highest_divergent_share = 0.01;

struct Convergence {
    double rhat_p99 = 0;
    double ess_median = 0;
    double ess_p05 = 0;
    std::size_t divergences = 0;
    PerHyperparameter<Mixing> hyper;  ///< Missing for the fixed ones.
    std::vector<Mixing> weights;      ///< By monitored site or covariate's term, then by surface.
    double divergent_share = 0;

    /// Whether the chains agree and are long enough, which more draws can bring about.
    bool mixed() const {
        return rhat_p99 <= highest_rhat && ess_median >= lowest_median_ess && ess_p05 >= lowest_p05_ess;
    }
    bool diverges() const { return divergent_share > highest_divergent_share; }
    bool converged() const { return mixed() && !diverges(); }
};

/// The chains' traces on a common footing, since a stop can leave them with different lengths and strides.
class Traces {
public:
    Traces(std::span<const ChainRecord> chains, std::size_t width);

    std::size_t length() const { return length_; }
    /// Entry i of a trace is draw i * stride of its chain.
    std::size_t stride() const { return stride_; }
    double at(std::size_t chain, std::size_t entry, std::size_t quantity) const;
    Chains of(std::size_t quantity) const;

private:
    std::span<const ChainRecord> chains_;
    std::size_t width_;
    std::size_t stride_ = 1;
    std::size_t length_ = 0;
};

/// A weight whose chains never moved, or are too short to judge, counts as unmixed.
Convergence assess_convergence(std::span<const ChainRecord> chains, std::size_t trace_width);

}  // namespace bsps
