#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/base/names.h"
#include "core/model/family.h"
#include "core/model/kernel_kind.h"
#include "core/model/priors.h"

namespace bsps {

enum class Method : std::uint8_t { mcmc, gibbs, vb };
template <>
struct Names<Method> {
    static constexpr std::array list{"mcmc", "gibbs", "vb"};
};
/// How the synthesis is fitted. What is left empty takes the method's default.
struct EngineOptions {
    Method method = Method::mcmc;
    PriorSet priors = PriorSet::standard;  ///< `gibbs` takes only the paper's.
    Noise noise = Noise::automatic;        ///< The paper's priors always have normal noise.
    std::size_t neighbours = 10;           ///< Zero asks for the dense Gaussian process.
    std::size_t chains = 2;
    std::optional<std::size_t> warmup;  ///< Per chain.
    std::optional<std::size_t> draws;   ///< Per chain. If empty, `mcmc` runs until it has converged.
    std::uint64_t seed = 1;
    std::optional<Kernel> kernel;  ///< Of the intercept, for which it is exponential if empty, and of built-in models.
    std::size_t restraint = 1;     ///< Divides the scales of the default priors on the weights and the intercept's sd.

    bool operator==(const EngineOptions&) const = default;
};

/// Throws UsageError if the options do not go together, or not with this family.
void check_options(const EngineOptions& options, Family family);

}  // namespace bsps
