#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/candidate_bounds.h"
#include "core/model/dispersion.h"
#include "core/model/kernel_kind.h"

namespace bsps {

enum class RowWeighting : std::uint8_t {
    by_dispersion,  ///< Each row has its own dispersion.
    equal,          ///< All have the mean one.
    capped          ///< Each has its own, or the mean one if that is larger.
};
template <>
struct Names<RowWeighting> {
    static constexpr std::array list{"by_dispersion", "equal", "capped"};
};

/// What is fitted. With the training rows it defines the posterior, and with the posterior every prediction:
///
///     link = centre + intercept(s, x) + Σ weight_j(s, x) (a_j − centre) + site effects
///     response ~ family(link, dispersion),     dispersion = σ² exp(γ′z)
///
/// docs/explanation/model.md states it in full. A term that a model lacks has a prior that is fixed at zero.
struct ModelSpec {
    Family family;
    bool logged = false;  ///< The response is the logarithm of what was observed.
    Scaling scaling;
    /// As in the paper, each candidate is a latent factor with its stated variance. The link then has the variance
    /// Σ weight² × variance, and the dispersion follows no feature.
    bool latent_factors = false;
    Kernel kernel = Kernel::exponential;  ///< Of the intercept.
    std::size_t neighbours = 0;
    std::size_t coarse_sites = 0;         ///< That carry the weights; see CoarseSites. Zero if all sites do.
    Priors priors;                        ///< In scaled units.
    std::optional<double> weight_sum_sd;  ///< Of a further normal prior about 1 on the sum of the weights' levels.
    std::vector<CandidateBounds> bounds;  ///< By candidate, in the link's own units. Empty for none.
    std::optional<double> link_ceiling;   ///< Of a log link, in its own units; see link_ceiling.h.
    FeatureScales features;
    /// How far the features reach into the fit. They shape the predictions' spread in any case.
    RowWeighting weighting = RowWeighting::by_dispersion;
    double mean_pattern = 1;  ///< The training rows' mean of exp(γ′z) if γ is fixed, by which it is then divided.
    double likelihood_power = 1;  ///< Below 1 where the fit is by quasi-likelihood.
    /// The sites with several rows, in order, each of which has random effects, and their share of all rows.
    std::vector<std::uint32_t> repeated_sites;
    double repeated_share = 0;
    std::vector<double> gain_weights;  ///< Of the mean of the candidates on which a site's or a term's gain acts.
    WeightTerms terms;                 ///< By which the surfaces follow the covariates x.

    const Link& link() const { return logged ? log_link() : family->link; }
    /// Whether the priors take each candidate's level and stated variance at their word.
    bool trusts_candidates() const { return weight_sum_sd.has_value(); }
    bool has_varying_weights() const { return priors.variance(1).is_free(); }
    /// The power of a row's likelihood, where the fit gives all rows the dispersion σ² and this row's is `relative` to
    /// it.
    double row_power(double relative) const {
        return weighting == RowWeighting::capped ? std::min(1 / relative, 1.0) : likelihood_power;
    }
    /// A site's position in `repeated_sites`.
    std::optional<std::size_t> effect_of(std::size_t site) const;
    /// Brings a row's forecasts within the bounds, and into scaled units. Says whether any lay outside.
    bool standardise(RowForecasts& row) const;
    /// Turns the prediction of a row's link into that of its response.
    Prediction observed(Prediction of_link, double log_exposure = 0) const;
    /// The same from the scale of a date's field.
    Prediction observed_on_field(Prediction on_field, double log_exposure) const;
    /// What turns those into distributions.
    std::shared_ptr<const Predictive> predictive(double tail) const;
};

}  // namespace bsps
