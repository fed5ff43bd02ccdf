#pragma once

#include <span>
#include <vector>

#include "core/inference/problem.h"

namespace bsps {

/// Whitening for the random effects of the sites with several rows.
///
/// A site has as many independent effects e as there are surfaces: its shift, its gain, and orthonormal contrasts
/// between the candidates. They add B e to its surfaces, so a row's link gains x′e, with x = B′a. Let the rows have the
/// links η without them, and the information I. In units of the reference sds s, put H = Σ I x x′, R = (1 + H)^(−1/2)
/// and k = diag(R²). As in Whitening, with ρ = ω / s² for each effect,
///
///     e = s D z,     z = D pull + R u,     pull = R² (m − s Σ I η x),     D² = ρ P,     P = 1 / (k + (1 − k) ρ).
///
/// At the reference and for normal noise, this is the effects' exact conditional. The constant m makes u = 0 stand for
/// the reference.
class SiteEffects {
public:
    /// What the forward pass leaves, by site and then by effect or surface.
    struct State {
        std::vector<float> added;  ///< B e.
        std::vector<double> pulls;
    };

    explicit SiteEffects(const Problem& problem);

    /// The number of unknowns.
    std::size_t size() const { return pulls_.size(); }
    /// `information` is by row, and must outlive this.
    void refit(const Draw& centre, std::span<const float> information);
    void position_of(const Draw& draw, float* position) const;
    /// The effects soak up much of what a site's rows say. What is left for the surfaces is that of rows at other
    /// `means`, which this sets, in lanes from 1 on. Returns the information of such a row.
    float discount(std::size_t row, float* means) const;

    /// Adds the effects to the rows' `links`.
    void forward(const Hyper& hyper, const float* position, float* links, State& state) const;
    /// Turns `by_link` into the gradient by the links without the effects, and adds to the gradient `by_value`. Returns
    /// the effects' log prior and Jacobian.
    double backward(const Hyper& hyper, const float* position, const State& state, float* by_link, float* gradient,
                    Hyper& by_value) const;

private:
    struct Site;

    const Problem& problem_;
    std::size_t width_;  ///< The number of surfaces.
    std::span<const float> information_;
    std::vector<double> basis_;  ///< B.
    std::vector<double> inverse_basis_;
    std::vector<double> reference_variances_;
    std::vector<double> dampings_;            ///< Problem::share_damping, by site.
    std::vector<double> sds_;                 ///< s, by site.
    std::vector<std::size_t> first_loading_;  ///< By site with effects.
    std::vector<float> loadings_;             ///< x: by site, then effect, then row.
    std::vector<double> roots_;               ///< R, by site.
    std::vector<double> pulls_;               ///< m.
};

}  // namespace bsps
