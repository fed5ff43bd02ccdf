#pragma once

#include <array>
#include <cstdint>

#include "core/base/limits.h"

/// The inner loops of the log density, compiled for each instruction set and chosen at run time.
/// Per-site arrays hold `width` floats a site, one lane per surface. Whitening explains the symbols.
namespace bsps::kernels {

inline constexpr std::size_t widest = limits::candidates + 1;
using Lanes = std::array<float, widest>;
using Sums = std::array<double, widest>;

/// The narrowest layout. Its matrices are padded to a square, so that their size is known when compiling.
inline constexpr std::size_t narrowest = 4;

// Arrays that hold several vectors of `width` floats for each site, edge or row, and what each of those is.
enum Knot : std::uint8_t { even_knot, odd_knot, knot_pair };
enum Reference : std::uint8_t { inverse_sd_at, kept_at, pull_at, reference_size };  ///< 1 / s, k, m.
enum Memo : std::uint8_t { slope_memo, pull_memo, innovation_memo, memo_size };
enum Forecast : std::uint8_t { forecast_mean, forecast_variance, forecast_size };

/// The lanes that hold this many surfaces: 4, 8, 16, 24 or 32.
constexpr std::size_t width_for(std::size_t surfaces) {
    return surfaces <= narrowest ? narrowest : (surfaces + 7) / 8 * 8;
}

struct SitePass {
    std::size_t sites;
    std::size_t surfaces;
    std::size_t width;
    const std::uint32_t* first_edge;
    const std::uint32_t* neighbour;
    const float* weights;    ///< Per edge: all lanes at their even knot, then at their odd knot.
    const float* variances;  ///< Per site, likewise.
    Lanes blend;             ///< The share of the odd knot.
    Lanes variance;
    Lanes level;
    const float* vectors;  ///< Per site: 1 / s, k, m.
    const float* gain;     ///< Per site: G, `surfaces` columns.
    const float* root;     ///< Per site: R by columns.
    const float* root_transposed;
    const float* position;  ///< u.
    float* deviation;       ///< The surfaces less their levels.
    float* memo;            ///< Per site: three vectors that the forward pass leaves for the backward one.
    float* adjoint;         ///< Enters the backward pass as the likelihood's gradient, and leaves it as zero.
    float* gradient;        ///< By u.
};

/// Gradients by hyperparameter, summed over sites.
struct SiteSums {
    Sums level{};
    Sums log_variance{};
    Sums blend{};
    Sums log_density{};
};

/// From position to surfaces.
void forward(const SitePass& pass);
/// From the likelihood's gradient to the whole gradient. Sums the prior's log density only if `with_density`.
void backward(const SitePass& pass, bool with_density, SiteSums& sums);

/// A block of rows.
struct RowPass {
    std::size_t rows;
    std::size_t width;
    const std::uint32_t* site;
    const float* forecasts;  ///< Per row: the candidates' means, then their variances.
    const float* deviation;
    const float* level;
    float* link;    ///< Sum of weight * mean; a likelihood replaces it with its gradient.
    float* spread;  ///< Sum of weight² * variance; likewise.
    float* adjoint;
};

void combine(const RowPass& pass);
/// Adds the gradients in `link` and `spread` to `adjoint`, and their total to `by_level`.
void distribute(const RowPass& pass, Sums& by_level);

/// One step of the Hamiltonian flow: momentum += kick * (gradient + position), then a rotation of both by `angle`.
void kick_and_rotate(std::size_t size, const float* gradient, float kick, float angle, float* position,
                     float* momentum);
double dot(std::size_t size, const float* first, const float* second);

}  // namespace bsps::kernels
