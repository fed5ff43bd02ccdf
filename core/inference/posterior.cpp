#include "core/inference/posterior.h"

#include <Eigen/Core>

#include <algorithm>
#include <array>

#include "core/base/aligned.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"

namespace bsps {
namespace {

/// Reorders each consecutive group of `source.size()` blocks.
template <class T>
void reorder(std::span<T> values, std::size_t block, const std::vector<std::size_t>& source) {
    std::vector<T> group(block * source.size());
    for (std::size_t start = 0; start < values.size(); start += group.size()) {
        std::copy_n(values.begin() + start, group.size(), group.begin());
        for (std::size_t j = 0; j < source.size(); ++j) {
            std::copy_n(group.begin() + source[j] * block, block, values.begin() + start + j * block);
        }
    }
}

constexpr std::size_t values_per_task = 144;  // no power of two, whose multiples would share a few cache sets

std::int8_t to_byte(float units) {
    return static_cast<std::int8_t>(std::clamp(static_cast<int>(units + std::copysign(0.5F, units)), -127, 127));
}

void to_bytes(const float* values, const float* centre, const float* scale, std::size_t count,
              std::int8_t* __restrict bytes) {
    for (std::size_t i = 0; i < count; ++i) bytes[i] = to_byte((values[i] - centre[i]) * scale[i]);
}

void transpose(std::span<const std::int8_t> by_draw, std::size_t count, std::size_t stride,
               std::int8_t* __restrict by_value) {
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t s = 0; s < by_draw.size() / values_per_task; ++s)
            by_value[i * stride + s] = by_draw[s * values_per_task + i];
    }
}

/// Running moments, by Welford's method.
struct Moments {
    float count = 0;
    std::vector<float> mean;
    std::vector<float> squares;

    void add(const std::vector<float>& values) {
        mean.resize(values.size());
        squares.resize(values.size());
        ++count;
        for (std::size_t i = 0; i < values.size(); ++i) {
            const float gap = values[i] - mean[i];
            mean[i] += gap / count;
            squares[i] += gap * (values[i] - mean[i]);
        }
    }
};

}  // namespace

std::size_t Posterior::padded_draws() const {
    return round_up(hyper.size(), widest_vector);
}

std::size_t Posterior::total_draws() const {
    std::size_t total = 0;
    for (const ChainRecord& chain : chains) total += chain.draws;
    return total;
}

Hyper Posterior::mean_hyper() const {
    Hyper result = Hyper::like(hyper.front());
    for (const Hyper& kept : hyper) {
        for (std::size_t i = 0; i < kept.values.size(); ++i) result.values[i] += kept.values[i] / hyper.size();
    }
    return result;
}

Draw Posterior::draw(std::size_t index) const {
    Draw result{mean, hyper[index]};
    const std::size_t stride = padded_draws();
    for (std::size_t i = 0; i < mean.size(); ++i)
        result.surfaces[i] += sd[i] * deviations[i * stride + index] / deviation_unit;
    return result;
}

void Posterior::keep(const std::vector<const Draw*>& draws) {
    hyper.clear();
    for (const Draw* kept : draws) hyper.push_back(kept->hyper);
    const std::size_t size = draws.front()->surfaces.size();
    const std::size_t stride = padded_draws();
    const bool own_moments = mean.empty();
    mean.resize(size);
    sd.resize(size);
    deviations.assign(size * stride, 0);
    parallel_blocks(size, values_per_task, [&](std::size_t begin, std::size_t end) {
        // Sums are of the gaps to the first draw, so that floats will do.
        const auto count = static_cast<Eigen::Index>(end - begin);
        const auto of = [&](const Draw* draw) {
            return Eigen::Map<const Eigen::ArrayXf>(&draw->surfaces[begin], count);
        };
        Eigen::ArrayXf centre = Eigen::ArrayXf::Zero(count);
        Eigen::ArrayXf spread = centre;
        for (const Draw* kept : draws) centre += of(kept) - of(draws.front());
        centre = of(draws.front()) + centre / static_cast<float>(draws.size());
        for (const Draw* kept : draws) spread += (of(kept) - centre).square();
        spread = (spread / static_cast<float>(draws.size())).sqrt();
        if (own_moments) {
            std::ranges::copy(centre, &mean[begin]);
            std::ranges::copy(spread, &sd[begin]);
        }
        spread = (spread > 0).select(deviation_unit / spread, 0);
        std::vector<std::int8_t> by_draw(draws.size() * values_per_task);
        for (std::size_t s = 0; s < draws.size(); ++s)
            to_bytes(&draws[s]->surfaces[begin], centre.data(), spread.data(), count, &by_draw[s * values_per_task]);
        transpose(by_draw, end - begin, stride, &deviations[begin * stride]);
    });
}

void Posterior::keep_in_turn(std::size_t count, const DrawSource& source) {
    hyper.resize(count);
    std::array<Moments, 2> sides;
    parallel_each(2, [&](std::size_t side) {
        source(side, [&](std::size_t index, const Draw& draw) {
            hyper[index] = draw.hyper;
            sides[side].add(draw.surfaces);
        });
    });
    mean = std::move(sides[0].mean);
    sd = std::move(sides[0].squares);
    const float share = sides[1].count / count;
    for (std::size_t i = 0; i < mean.size(); ++i) {
        const float gap = sides[1].mean[i] - mean[i];
        mean[i] += share * gap;
        sd[i] = std::sqrt((sd[i] + sides[1].squares[i]) / count + share * (1 - share) * square(gap));
    }
    sides = {};
    const std::size_t stride = padded_draws();
    deviations.assign(mean.size() * stride, 0);
    parallel_each(2, [&](std::size_t side) {
        source(side, [&](std::size_t index, const Draw& draw) {
            for (std::size_t i = 0; i < mean.size(); ++i) {
                if (sd[i] > 0)
                    deviations[i * stride + index] = to_byte((draw.surfaces[i] - mean[i]) * deviation_unit / sd[i]);
            }
        });
    });
}

std::vector<const Draw*> addresses(const std::vector<Draw>& draws) {
    std::vector<const Draw*> result;
    result.reserve(draws.size());
    for (const Draw& draw : draws) result.push_back(&draw);
    return result;
}

Posterior empty_posterior(const Problem& problem) {
    return {problem.model, problem.process.graph.sites, problem.process.grid};
}

std::size_t draws_to_keep(const Problem& problem) {
    const std::size_t affordable = values_to_hold / (problem.sites() * problem.surfaces());
    return std::clamp<std::size_t>(affordable / widest_vector * widest_vector, 32, 256);
}

Posterior reorder_surfaces(Posterior posterior, const std::vector<std::size_t>& source) {
    if (std::ranges::is_sorted(source)) return posterior;
    const std::size_t per_surface = hyper_per_surface * source.size();
    const auto reorder_hyper = [&](Hyper& hyper) {
        reorder(std::span(hyper.values).first(per_surface), hyper_per_surface, source);
    };
    posterior.model = reorder_surfaces(std::move(posterior.model), source);
    reorder(std::span(posterior.mean), 1, source);
    reorder(std::span(posterior.sd), 1, source);
    reorder(std::span(posterior.deviations), posterior.padded_draws(), source);
    std::ranges::for_each(posterior.hyper, reorder_hyper);
    const std::size_t width = posterior.trace_width();
    for (ChainRecord& chain : posterior.chains) {
        reorder(std::span(chain.last.surfaces), 1, source);
        reorder_hyper(chain.last.hyper);
        for (std::size_t start = 0; start < chain.trace.size(); start += width) {
            const std::span<float> row = std::span(chain.trace).subspan(start, width);
            reorder(row.first(per_surface), hyper_per_surface, source);
            reorder(row.subspan(chain.last.hyper.values.size()), 1, source);
        }
    }
    return posterior;
}

}  // namespace bsps
