#pragma once

#include <array>
#include <optional>

#include "core/base/aligned.h"
#include "core/base/random.h"
#include "core/inference/density/kernels.h"
#include "core/inference/density/parts.h"
#include "core/inference/density/site_effects.h"
#include "core/inference/posterior.h"

namespace bsps {

/// Whitening at the fine sites, where the intercept is the only unknown. What the data say about it there, they say
/// about the intercept plus ā·w; see merge_information. So each site needs numbers in proportion to the candidates, and
/// not to their square.
class FineWhitening {
public:
    explicit FineWhitening(const Problem& problem);

    std::size_t sites() const { return problem_.sites() - problem_.coarse.count; }
    /// From the information that the `effects` leave to each row. Adds what it leaves for the coarse sites to their
    /// `matrices`, of `columns` columns each, and makes u = 0 stand for `centre`.
    void refit(const Draw& centre, const SiteEffects& effects, float passed_share, Floats& matrices,
               std::size_t columns, const Job& job);
    void position_of(const Draw& draw, float* position) const;

private:
    friend class FineDensity;

    /// Undoes the forward pass up to its last step. Gives sqrt(k) u.
    void residuals(const Draw& draw, float* result) const;

    const Problem& problem_;
    std::size_t width_;
    std::size_t first_row_;
    Floats means_;
    Floats typical_;
    /// By candidate, then by row, coarse rows too: mean² times the share of the variance that the parents leave.
    std::vector<Floats> unresolved_;
    std::array<Floats, kernels::reference_size> reference_;
};

/// The fine sites' part of Density. Holds scratch space.
class FineDensity {
public:
    FineDensity(const FineWhitening& whitening, const Parts& parts);

    /// Sets the fine rows' `links`, given the coarse sites after their own forward pass.
    void forward(const Hyper& hyper, const kernels::SitePass& coarse, const float* position, float* gradient,
                 Floats& links);
    /// Adds the weights' variance between the coarse sites to the rows' spread.
    void add_spread(const RowBlock& block, float* spread) const;
    /// Given the likelihood's gradients by the block's spreads.
    void collect_spread(std::size_t part, const RowBlock& block, const float* by_spread);
    /// Once `links` holds them, and before the coarse sites' backward pass. Some gradients go straight to `by_value`.
    void backward(const Hyper& hyper, bool with_density, Tally& coarse, kernels::SiteSums& sums, Hyper& by_value);

    /// Fills in the fine sites as the likelihood saw them.
    void read(Draw& draw) const;
    /// Fills them in with the weights' own variation between the coarse sites: at its mean, or drawn with `random`.
    void read_in_detail(Draw& draw, std::span<const float> information, Random* random);

private:
    const FineWhitening& whitening_;
    const Problem& problem_;
    const Parts& parts_;
    kernels::FinePass pass_{};
    double blend_by_range_ = 0;
    kernels::Lanes spread_scale_{};
    std::array<kernels::Sums, Parts::most> by_spread_scale_{};
    Floats intercept_;
    Tally adjoint_;
    std::array<Floats, kernels::memo_size> memo_;
    std::optional<Tally> detail_;
};

}  // namespace bsps
