#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/base/names.h"

namespace bsps {

enum class Family : std::uint8_t { gaussian, binary, count };
enum class Method : std::uint8_t { mcmc, gibbs, vb };
enum class PriorSet : std::uint8_t { standard, paper };
/// The noise of a continuous response: normal and the same everywhere, or Student and wider in noisy districts.
enum class Noise : std::uint8_t { normal, student };

template <>
struct Names<Family> {
    static constexpr std::array list{"gaussian", "binary", "count"};
};
template <>
struct Names<Method> {
    static constexpr std::array list{"mcmc", "gibbs", "vb"};
};
template <>
struct Names<PriorSet> {
    static constexpr std::array list{"default", "paper"};
};
template <>
struct Names<Noise> {
    static constexpr std::array list{"normal", "student"};
};

/// How the synthesis is fitted. What is left empty takes the method's default.
struct EngineOptions {
    Method method = Method::mcmc;
    PriorSet priors = PriorSet::standard;  ///< `gibbs` takes only the paper's.
    Noise noise = Noise::student;          ///< The paper's priors always have normal noise.
    std::size_t neighbours = 10;           ///< Zero asks for the dense Gaussian process.
    std::size_t chains = 2;
    std::optional<std::size_t> warmup;  ///< Per chain.
    std::optional<std::size_t> draws;   ///< Per chain. If empty, `mcmc` runs until it has converged.
    std::uint64_t seed = 1;

    bool operator==(const EngineOptions&) const = default;
};

}  // namespace bsps
