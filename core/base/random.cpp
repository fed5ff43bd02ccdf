#include "core/base/random.h"

#include <boost/random/exponential_distribution.hpp>
#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>

#include <numeric>

namespace bsps {
namespace {

/// The SplitMix64 finaliser. PCG streams that start from one state are correlated, so each gets its own state too.
std::uint64_t scramble(std::uint64_t value) {
    value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31U);
}

std::uint64_t key(Stream stream, std::uint64_t index) {
    return scramble((index << 8U) + static_cast<std::uint64_t>(stream) + 1);
}

}  // namespace

Random::Random(std::uint64_t seed, Stream stream, std::uint64_t index)
    : engine_(scramble(seed + key(stream, index)), key(stream, index)) {}

double Random::uniform() {
    return (static_cast<double>(engine_() >> 12U) + 0.5) * 0x1p-52;
}

double Random::normal() {
    return boost::random::normal_distribution<double>()(engine_);
}

double Random::exponential() {
    return boost::random::exponential_distribution<double>()(engine_);
}

double Random::gamma(double shape) {
    return boost::random::gamma_distribution<double>(shape)(engine_);
}

double Random::poisson(double mean) {
    if (!(mean > 0)) return 0;
    return static_cast<double>(boost::random::poisson_distribution<std::int64_t, double>(mean)(engine_));
}

std::size_t Random::below(std::size_t count) {
    return engine_(count);
}

void Random::fill_normal(std::span<float> values) {
    boost::random::normal_distribution<double> distribution;
    for (float& value : values) value = static_cast<float>(distribution(engine_));
}

std::vector<std::size_t> Random::permutation(std::size_t count) {
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), std::size_t{0});
    for (std::size_t i = count; i > 1; --i) std::swap(order[i - 1], order[below(i)]);
    return order;
}

}  // namespace bsps
