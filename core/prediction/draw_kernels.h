#pragma once

#include <cstddef>
#include <cstdint>

/// Loops over the kept draws, chosen at run time like those of the density. `size` is a multiple of `widest_vector`.
namespace bsps::kernels {

/// result = level_scale * level + the sum over k of scales[k] * deviations[k].
void blend_draws(std::size_t size, const float* level, float level_scale, std::size_t count,
                 const std::int8_t* const* deviations, const float* scales, float* result);

/// The sum over draws of the square of (the sum over surfaces of factors[j] * draws[j]).
double combined_squares(std::size_t size, std::size_t surfaces, const float* draws, const float* factors);

/// How many of the first `real` draws put surface `leader` above every other but the intercept, where a draw of
/// surface j is means[j] + draws[j] + spreads[j] * normals[j].
std::size_t count_leads(std::size_t size, std::size_t real, std::size_t surfaces, std::size_t leader,
                        const float* means, const float* draws, const float* spreads, const float* normals);

}  // namespace bsps::kernels
