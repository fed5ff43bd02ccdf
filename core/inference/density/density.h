#pragma once

#include "core/base/random.h"
#include "core/inference/density/kernels.h"
#include "core/inference/density/whitening.h"

namespace bsps {

/// The log posterior density and its gradient in whitened coordinates. Holds scratch space: use one per chain.
class Density {
public:
    /// `whitening` must outlive this, and may be refitted between evaluations.
    explicit Density(const Whitening& whitening);

    /// Returns the log density up to a constant, if `with_value`. It is not finite where the numbers overflow.
    double evaluate(const Position& position, Position& gradient, bool with_value = true) {
        return evaluate_with(whitening_.likelihood(), position, gradient, with_value);
    }
    /// The same with other terms in the place of the rows' likelihood.
    double evaluate_with(const Likelihood& terms, const Position& position, Position& gradient, bool with_value = true);
    /// As much of `evaluate` as `read` needs.
    void move_to(const Position& position, Position& scratch);
    /// As much of `evaluate_with` as it takes to call `terms`.
    void visit_rows(const Likelihood& terms, const Position& position, Position& scratch);
    /// The unknowns at the position last evaluated.
    Latent latent() const;
    /// The surfaces there, with the weights' own variation between the coarse sites: drawn with `random`, or if that is
    /// null, at its mean.
    void read(Draw& draw, Random* random);
    /// Standard normal entries for the real unknowns, and zeros for the padding.
    void draw_field(Random& random, Floats& field) const;
    const Whitening& whitening() const { return whitening_; }

private:
    /// Finds the hyperparameters and the terms' coefficients. Returns the position that the other steps start from.
    const Position& enter(const Position& whitened);
    /// From the whitened coordinates to the surfaces.
    kernels::SitePass forward(const Position& position, Position& gradient, kernels::Sums& blend_by_range);
    void read_coarse(Draw& draw) const;
    /// Loads the two knots about each surface's range, replacing only those that have changed.
    void select_knots(kernels::SitePass& pass, kernels::Sums& blend_by_range);
    /// What one part's rows add to the log density and its gradient.
    struct RowSums {
        LikelihoodSums likelihood;
        double by_log_noise = 0;
        Features by_slope{};
        kernels::Sums by_level{};
        std::vector<double> by_coefficient;
    };
    /// From the surfaces to the rows' terms, and back to the gradient by the surfaces.
    double likelihood(const Likelihood& terms, const Position& position, Position& gradient,
                      const kernels::Lanes& level, kernels::Sums& by_level, Hyper& by_value);
    /// The rows at coarse sites in the block that starts at `begin`.
    kernels::RowPass coarse_rows(std::size_t part, std::size_t begin, const kernels::Lanes& level);
    void likelihood_block(const Likelihood& terms, std::size_t part, std::size_t begin, const Position& position,
                          Position& gradient, RowSums& sums);
    void block_with_row_effects(const Likelihood& terms, const RowBlock& block, const Position& position,
                                Position& gradient, LikelihoodSums& sums);

    const Whitening& whitening_;
    const Problem& problem_;
    std::size_t width_;
    Hyper hyper_;
    FineDensity fine_;
    std::vector<std::array<std::size_t, 2>> loaded_knots_;

    Floats weights_;
    Floats variances_;
    Floats deviation_;
    Floats memo_;
    Tally adjoint_;
    Floats link_;    ///< By row. The likelihood leaves the gradient by it.
    Floats spread_;  ///< Likewise.
    SiteEffects::State site_effects_;
    TermEffects::State terms_;
    std::vector<double> by_coefficient_;
    Position sheared_;
    std::vector<float> row_effects_;
};

}  // namespace bsps
