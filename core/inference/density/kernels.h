#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <type_traits>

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

/// Calls `work` with the width as a constant.
template <class Work>
void at_width(std::size_t width, const Work& work) {
    switch (width) {
        case 4: work(std::integral_constant<std::size_t, 4>()); break;
        case 8: work(std::integral_constant<std::size_t, 8>()); break;
        case 16: work(std::integral_constant<std::size_t, 16>()); break;
        case 24: work(std::integral_constant<std::size_t, 24>()); break;
        default: work(std::integral_constant<std::size_t, 32>());
    }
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
    float* passed;          ///< Takes what is added to the neighbours' adjoints.
    float* gradient;        ///< By u.
};

/// Gradients by hyperparameter, summed over sites.
struct SiteSums {
    Sums level{};
    Sums log_variance{};
    Sums blend{};
    Sums log_density{};

    void add(const SiteSums& other, std::size_t surfaces) {
        for (std::size_t j = 0; j < surfaces; ++j) {
            level[j] += other.level[j];
            log_variance[j] += other.log_variance[j];
            blend[j] += other.blend[j];
            log_density[j] += other.log_density[j];
        }
    }
};

/// From position to surfaces, at the sites from `begin` to `end`.
void forward(const SitePass& pass, std::size_t begin, std::size_t end);
/// From the likelihood's gradient to the whole gradient. Sums the prior's log density only if `with_density`.
void backward(const SitePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums);

/// The fine sites, where only the intercept is unknown. Arrays by site, edge or row start at the first fine one, but
/// for those said to be whole. Those by site have `widest_vector` floats to spare.
struct FinePass {
    std::span<const std::size_t> levels;  ///< From the first fine site to the end.
    std::size_t width;
    std::size_t neighbours;
    const std::uint32_t* neighbour;
    std::array<const float*, knot_pair> weights;  ///< The intercept's, at the knots below and above its range.
    std::array<const float*, knot_pair> variances;
    float blend;  ///< The share of the upper knot.
    float variance;
    Lanes level;
    const std::uint32_t* parent;
    const float* parent_weight;
    const std::size_t* first_row;
    const float* means;    ///< Per row: the candidates', in lanes. The intercept's lane is 0.
    const float* typical;  ///< Per site: ā, likewise.
    std::array<const float*, reference_size> reference;
    const float* position;
    const float* coarse_deviation;  ///< As SitePass has it.
    float* intercept;               ///< Whole: its deviation, given at the coarse sites.
    std::array<float*, memo_size> memo;
    float* link;               ///< Whole. It enters the backward pass as the likelihood's gradient by it.
    float* intercept_adjoint;  ///< Whole. It enters as zero, and only the coarse sites' is left.
    float* intercept_passed;   ///< Whole. Takes what is added to the neighbours' adjoints.
    float* coarse_passed;      ///< Likewise for the parents'.
    float* gradient;
};

/// From position to the fine rows' links, at the sites from `begin` to `end`. Unless they end a level, they are a
/// multiple of `widest_vector`.
void forward(const FinePass& pass, std::size_t begin, std::size_t end);
/// Back to the gradient by position, and to the coarse sites' adjoints. Adds to the intercept's sums and all levels'.
void backward(const FinePass& pass, std::size_t begin, std::size_t end, bool with_density, SiteSums& sums);

/// The weights' own variation at the fine sites. Arrays start as in FinePass.
struct DetailPass {
    std::size_t coarse;
    std::size_t width;
    std::size_t neighbours;
    const std::uint32_t* neighbour;
    const float* weights;  ///< By edge, at one range.
    const float* variances;
    Lanes variance;   ///< τ, and 0 for the intercept.
    Lanes roughness;  ///< That range over the surface's own.
    const std::size_t* first_row;
    const float* means;
    const float* information;  ///< By row, about its link.
    const float* by_link;      ///< By row.
    float* lanes;              ///< Whole.
};

/// Leaves in the fine sites' `lanes`, which enter as zero, the mean of each weight's innovation. What the sites from
/// `begin` to `end` add to their neighbours' lanes goes to `passed`.
void gather_detail(const DetailPass& pass, std::size_t begin, std::size_t end, float* passed);
/// Turns those into the weights' deviations at the sites from `begin` to `end`, given all earlier ones. `normals` has
/// lanes for these sites.
void spread_detail(const DetailPass& pass, std::size_t begin, std::size_t end, const float* normals);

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

/// A whole block of rows, padded with zeros, and the covariates' terms there.
inline constexpr std::size_t term_block = 256;
struct TermPass {
    std::size_t terms;
    std::size_t surfaces;
    const float* values;   ///< By term, then row.
    const float* factors;  ///< By surface, then row.
};

/// Adds the sum of coefficient * value * factor to each row's link. The coefficients are by term, then surface.
void add_terms(const TermPass& pass, const float* coefficients, float* link);
/// The chain rule through that. Adds to `by_coefficient`.
void collect_terms(const TermPass& pass, const float* by_link, double* by_coefficient);

/// One step of the Hamiltonian flow: momentum += kick * (gradient + position), then a rotation of both by `angle`.
void kick_and_rotate(std::size_t size, const float* gradient, float kick, float angle, float* position,
                     float* momentum);
double dot(std::size_t size, const float* first, const float* second);
void add_scaled(std::size_t size, float factor, const float* source, float* target);

}  // namespace bsps::kernels
