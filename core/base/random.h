#pragma once

#include <pcg_random.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace bsps {

/// The uses of one seed. Each has its own streams, so that a change in one never shifts another.
enum class Stream : std::uint8_t { chain, approximation, prediction, holdout, folds, learner, simulation };

/// Random numbers that are the same with every standard library.
class Random {
public:
    explicit Random(std::uint64_t seed, Stream stream = Stream::simulation, std::uint64_t index = 0);

    /// Strictly between 0 and 1.
    double uniform();
    double normal();
    double exponential();
    /// With scale 1.
    double gamma(double shape);
    double poisson(double mean);
    /// Uniform on 0 .. count - 1.
    std::size_t below(std::size_t count);
    void fill_normal(std::span<float> values);
    std::vector<std::size_t> permutation(std::size_t count);

private:
    pcg64 engine_;
};

}  // namespace bsps
