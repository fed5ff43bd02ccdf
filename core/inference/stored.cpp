#include "core/inference/stored.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/limits.h"

namespace bsps {
namespace {

bool is_consistent(const Posterior& p) {
    const ModelSpec& model = p.model;
    const std::size_t size = p.first_term() + model.terms.size() * p.surfaces();
    const auto fits = [](const auto& values, std::size_t count) { return values.empty() || values.size() == count; };
    const auto sound = [&](const ChainRecord& chain) {
        return chain.stride > 0 &&
               chain.trace.size() == (chain.draws + chain.stride - 1) / chain.stride * p.trace_width() &&
               chain.last.surfaces.size() == size && chain.last.hyper.values.size() == p.hyper.front().values.size();
    };
    return p.sites.size() >= 2 && p.grid.knots.size() >= 2 && p.grid.knots.size() <= RangeGrid::most_knots &&
           p.mean.size() == size && p.sd.size() == size && fits(model.features.scatter, p.sites.size()) &&
           fits(model.bounds, p.surfaces() - 1) && fits(model.features.typical_variances, p.surfaces() - 1) &&
           ((model.repeated_sites.empty() && model.terms.covariates.empty()) ||
            model.gain_weights.size() == p.surfaces() - 1) &&
           model.features.centres.size() == feature_count &&
           model.features.highest_variances.size() == model.features.typical_variances.size() &&
           model.priors.values.size() == p.hyper.front().values.size() &&
           p.deviations.size() == size * p.padded_draws() && std::ranges::all_of(p.chains, sound);
}

}  // namespace

void describe(Archive& archive, Forecasts& forecasts) {
    archive("mean", forecasts.mean)("variance", forecasts.variance)("particles", forecasts.particles);
}

void describe(Archive& archive, Prior& prior) {
    archive("kind", prior.kind)("a", prior.a)("b", prior.b);
}

// NOLINTNEXTLINE(misc-use-internal-linkage): the archive finds it by its argument's type
void describe(Archive& archive, CovariateTerms& terms) {
    archive("kind", terms.kind)("quantiles", terms.quantiles)("ranks", terms.ranks)("means", terms.means);
    const bool lacks_ranks = terms.kind == CovariateKind::number && terms.size() > 0 && terms.ranks.empty();
    if (lacks_ranks || terms.ranks.size() != terms.quantiles.size()) refuse("a run is incomplete");
}

void describe(Archive& archive, ModelSpec& model) {
    archive("family", model.family)("logged", model.logged)("centre", model.scaling.centre)("scale",
                                                                                            model.scaling.scale);
    archive("latent_factors", model.latent_factors)("kernel", model.kernel)("neighbours", model.neighbours);
    archive("coarse_sites", model.coarse_sites)("priors", model.priors.values)("bounds", model.bounds);
    archive("weighting", model.weighting)("mean_pattern", model.mean_pattern)("likelihood_power",
                                                                              model.likelihood_power);
    archive("link_ceiling", model.link_ceiling)("weight_sum_sd", model.weight_sum_sd);
    archive("repeated_sites", model.repeated_sites)("repeated_share", model.repeated_share);
    archive("gain_weights", model.gain_weights)("terms", model.terms.covariates);
    if (archive.loading()) model.priors.covariates = model.terms.covariates.size();
    FeatureScales& features = model.features;
    archive("typical_variances", features.typical_variances)("typical_disagreement", features.typical_disagreement);
    archive("scatter", features.scatter)("feature_centres", features.centres)("lowest_level", features.lowest_level);
    archive("highest_variances", features.highest_variances);
    archive("highest_level", features.highest_level)("highest_disagreement", features.highest_disagreement);
}

void describe(Archive& archive, ChainRecord& chain) {
    archive("draws", chain.draws)("divergences", chain.divergences)("trace", chain.trace)("stride", chain.stride);
    archive("last_surfaces", chain.last.surfaces)("last_hyper", chain.last.hyper.values);
}

void describe(Archive& archive, Posterior& posterior) {
    std::size_t surfaces = archive.loading() ? 0 : posterior.surfaces();
    std::vector<double> hyper;
    for (const Hyper& draw : posterior.hyper) hyper.insert(hyper.end(), draw.values.begin(), draw.values.end());
    archive("model", posterior.model)("sites", posterior.sites)("knots", posterior.grid.knots)("surfaces", surfaces);
    archive("mean", posterior.mean)("sd", posterior.sd)("hyper", hyper)("deviations", posterior.deviations);
    archive("monitored_rows", posterior.monitored_rows)("chains", posterior.chains);
    if (!archive.loading()) return;
    const std::size_t covariates = posterior.model.priors.covariates;
    const std::size_t width = Hyper::for_surfaces(std::min(surfaces, limits::candidates + 1), covariates).values.size();
    for (std::size_t at = 0; at + width <= hyper.size(); at += width)
        posterior.hyper.push_back({{hyper.begin() + at, hyper.begin() + at + width}, covariates});
    for (ChainRecord& chain : posterior.chains) chain.last.hyper.covariates = covariates;
    if (posterior.hyper.empty() || surfaces < 2 || !is_consistent(posterior))
        refuse("a run's draws do not match its sites");
}

}  // namespace bsps
