#include "core/prediction/row_noise.h"

#include "core/prediction/local_posterior.h"

namespace bsps {
namespace {

/// Beyond the training rows' variances the slope γ is not known, and the dispersion grows in proportion to each
/// candidate's variance, for its share of the weights. One whose variance is the same everywhere says nothing of where
/// it errs more, and has no share.
double growth_beyond_training(const LocalPosterior& local, const RowForecasts& row) {
    if (local.model().family->dispersion_role == DispersionRole::link_effect) return 1;  // it would move the mean
    double growth = 0;
    double total = 1e-30;
    for (std::size_t j = 0; j < row.variances.size(); ++j) {
        const FeatureScales& features = local.model().features;
        const double excess = features.excess_variance(j, row.variances[j]);
        if (row.variances[j] > 0 && excess == 1 && !features.states_uneven_variance(j)) continue;
        growth += std::abs(local.mean(j + 1)) * (excess - 1);
        total += std::abs(local.mean(j + 1));
    }
    return 1 + growth / total;
}

/// The variance that the candidates state here, over what they state at a typical training row. The intercept is the
/// error of calibrated candidates, so the part of it that the neighbours leave open varies in that proportion.
double stated_ratio(const ModelSpec& model, const RowForecasts& row, const Features& features) {
    double stating = 0;
    double excess = 0;
    for (std::size_t j = 0; j < row.variances.size(); ++j) {
        if (model.features.states_uneven_variance(j))
            excess += (std::log(model.features.excess_variance(j, row.variances[j])) - excess) / ++stating;
    }
    return std::exp(features[stated_feature] + excess);
}

}  // namespace

double unknown_site_variance(const LocalPosterior& local, const RowForecasts& row) {
    const ModelSpec& model = local.model();
    if (local.at_site() || model.repeated_sites.empty()) return 0;
    const Hyper& hyper = local.mean_hyper();
    const double average = mean(row.means);
    double gained = -model.family->link_of_nothing;
    for (std::size_t j = 0; j < row.means.size(); ++j) gained += model.gain_weights[j] * row.means[j];
    double variance = hyper.site_variance(site_shift) + hyper.site_variance(site_gain) * square(gained);
    const double of_shares = hyper.site_variance(site_shares) * model.features.share_damping(disagreement(row));
    for (const double value : row.means) variance += of_shares * square(value - average);
    return model.repeated_share * variance;
}

void RowNoise::add_to(Prediction& prediction, const LocalPosterior& local, const RowForecasts& row) const {
    const ModelSpec& model = local.model();
    const double unit = square(model.scaling.scale);
    prediction.noise_variance += unit * unknown_site_variance(local, row);
    for (std::size_t j = 0; model.latent_factors && j < row.variances.size(); ++j)
        prediction.noise_variance += unit * row.variances[j] * (square(local.mean(j + 1)) + square(local.sd(j + 1)));
    if (model.family->dispersion_role == DispersionRole::none) return;
    const Features features = model.features.of(model.family, row, local.scatter());
    if (model.trusts_candidates() && model.family->additive)
        prediction.normal_variance +=
            unit * local.intercept_kriging_variance() * (stated_ratio(model, row, features) - 1);
    const double learnt = dispersion_of(local.mean_hyper(), features) / model.mean_pattern;
    double dispersion = learnt * growth_beyond_training(local, row);
    // However little a candidate knows, the noise does not grow past the variance of the difference between two
    // unrelated responses, which is 2.
    if (model.family->dispersion_role == DispersionRole::noise)
        dispersion = std::min(dispersion, std::max(learnt, 2.0));
    if (model.family->dispersion_role == DispersionRole::parameter) {
        prediction.dispersion = dispersion;
    } else {
        prediction.noise_variance += unit * dispersion;
    }
}

double RowNoise::row_power(const Prediction& prediction, const LocalPosterior& local) const {
    const ModelSpec& model = local.model();
    if (model.weighting == RowWeighting::by_dispersion) return 1;
    const double dispersion = prediction.dispersion + prediction.noise_variance / square(model.scaling.scale);
    const double relative = dispersion / local.mean_hyper().noise();
    return model.row_power(relative) * relative;
}

/// The rows of a new place are taken to share all that its unknown effects add.
double RowNoise::design_effect(double rows, const Prediction& prediction, const LocalPosterior& local,
                               const RowForecasts& row) const {
    RowForecasts scaled = row;
    local.model().standardise(scaled);
    const double shared = square(local.model().scaling.scale) * unknown_site_variance(local, scaled);
    return 1 + (rows - 1) * std::fmin(shared / prediction.noise_variance, 1);
}

/// A count's dispersion takes it, since on the link it would raise the mean.
Prediction RowNoise::widened(Prediction prediction, double variance) const {
    (prediction.dispersion > 0 ? prediction.dispersion : prediction.noise_variance) += variance;
    return prediction;
}

std::shared_ptr<const Predictive> RowNoise::predictive(const Kriger& kriger, const Dataset& /*training*/) const {
    return kriger.posterior().model.predictive(kriger.mean_hyper().tail());
}

}  // namespace bsps
