#pragma once

#include <numbers>

#include <vector>

#include "core/base/aligned.h"
#include "core/inference/density/fine_sites.h"
#include "core/inference/density/site_effects.h"
#include "core/inference/density/term_effects.h"
#include "core/inference/posterior.h"

namespace bsps {

/// The unknowns once the factors are integrated out. Unless the response is a measurement, the variance of a row's
/// link, its spread, leaves a standard normal that enters the link as `effect * sqrt(spread)`.
struct Latent {
    Draw draw;
    std::vector<float> row_effects;  ///< Empty if there are none.
};

/// The same unknowns in the coordinates in which the engines move.
struct Position {
    /// The coarse sites' lanes, the fine sites, the rows, the site effects, then the covariates' terms. Close to
    /// standard normal under the posterior.
    Floats field;
    std::vector<double> hyper;  ///< The free hyperparameters on the real line.
};

/// The three-point Gauss-Hermite rule for a standard normal: each point and its weight.
inline constexpr std::array<std::pair<float, float>, 3> normal_rule{
    {{-std::numbers::sqrt3_v<float>, 1.0F / 6}, {0.0F, 2.0F / 3}, {std::numbers::sqrt3_v<float>, 1.0F / 6}}};

/// Coordinates in which the posterior of the surfaces is nearly standard normal, whatever the hyperparameters are.
///
/// Given its neighbours, a site's vector of surfaces has the prior N(kriged, diag(v)). One backward sweep at a
/// reference state gathers what the data say about each site, directly and through later sites, into a matrix H in
/// units of the reference sd s. With R R' = (I + H)^-1, k its diagonal and G = I - R R', the map from u is
///
///     surfaces = kriged + s D (D (m - G kriged / s) + R u),      D² = v / (k s² + (1 - k) v).
///
/// Where the data say nothing this is the non-centred form, and where they dominate it is the centred one. D follows
/// the hyperparameters as the exact conditional of a single site would, which frees them from the surfaces.
/// A poor reference costs speed but never correctness: the density in these coordinates is exact.
class Whitening {
public:
    explicit Whitening(const Problem& problem);

    /// Makes u = 0 stand for `centre`. The data's information is averaged over `centre` and `around`.
    void refit(const Latent& centre, const std::vector<Latent>& around, const Job& job = {});
    /// How much of a site's information the next refits pass on to its neighbours. All of it is right for a shift of
    /// all neighbours together, and overstates what is known of each alone.
    void pass_on(float share) { passed_share_ = share; }
    /// Makes the next refits average each row's information over a normal about its link, in place of `around`.
    void blur_links(std::vector<float> sds) { link_sds_ = std::move(sds); }
    /// Each refit leaves the terms' coefficients as wide as their prior, until this gives them their posterior's shape.
    void reshape_terms(TermEffects::Shape shape) { terms_.reshape(std::move(shape)); }
    Position position_of(const Latent& latent) const;

    const Problem& problem() const { return problem_; }
    const Likelihood& likelihood() const { return likelihood_; }
    const TermEffects& terms() const { return terms_; }
    std::size_t width() const { return width_; }
    /// By row, about its link.
    std::span<const float> information() const { return information_; }
    /// Where the fine sites', the rows' and the site effects' entries start in a field, and the field's whole length.
    std::size_t fine_offset() const { return round_up(problem_.coarse.count * width_, widest_vector); }
    std::size_t row_offset() const { return fine_offset() + round_up(fine_.sites(), widest_vector) + widest_vector; }
    std::size_t effect_offset() const { return row_offset() + round_up(row_scale_.size(), widest_vector); }
    std::size_t field_size() const { return terms_.offset() + round_up(terms_.size(), widest_vector); }

private:
    friend class Density;

    RowInformation refit_row(std::size_t row, const Latent& centre, const std::vector<Latent>& around);
    void gather_information(const Latent& centre, const std::vector<Latent>& around);
    template <int Size>
    void sweep(const Hyper& hyper, const Job& job);
    /// R u at each coarse site, divided by D if `unstretched`.
    Floats residuals(const Draw& draw, bool unstretched) const;
    /// With the site's effect.
    double link_of(const Draw& draw, std::size_t row) const;

    const Problem& problem_;
    float passed_share_ = 1;
    std::size_t width_;
    std::size_t columns_;
    Floats forecasts_;  ///< The problem's numbers in the kernels' layout.
    Floats offset_;
    Likelihood likelihood_;
    std::vector<float> information_;
    std::vector<float> link_sds_;
    Parts parts_;
    FineWhitening fine_;
    SiteEffects site_effects_;
    Floats vectors_;
    Floats gain_;
    Floats root_;
    Floats root_transposed_;
    // A row's effect is scale * u + shift - shear * link.
    Floats row_scale_;
    Floats row_shift_;
    Floats row_shear_;
    TermEffects terms_;
};

}  // namespace bsps
