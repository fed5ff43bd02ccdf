#include "core/narrative/model_text.h"

#include "core/base/text.h"
#include "core/narrative/dates_text.h"

namespace bsps {
namespace {

PerHyperparameter<std::string> meanings_of(const Run& run) {
    auto meanings = PerHyperparameter<std::string>::like(run.posterior->hyper.front());
    for (std::size_t c = 0; c < meanings.covariates; ++c) {
        const std::string& name = run.recipe.weight_columns[c].name;
        meanings.term_variance(c, site_shift) = say("The variance of a shift by {}", name);
        meanings.term_variance(c, site_gain) = say("The variance of a gain by {}", name);
        meanings.term_variance(c, site_shares) = say("The variance of the candidates' shares by {}", name);
    }
    meanings.level(0) = say("The intercept's level");
    meanings.variance(0) = say("The intercept's variance over the map");
    meanings.range(0) = say("The intercept's range");
    for (std::size_t j = 1; j < meanings.surfaces(); ++j) {
        meanings.level(j) = say("The level of the weight of {}", run.data->names[j - 1]);
        meanings.variance(j) = say("The variance of the weight of {}", run.data->names[j - 1]);
        meanings.range(j) = say("The range of the weight of {}", run.data->names[j - 1]);
    }
    meanings.site_variance(site_shift) = say("The variance of a site's own shift");
    meanings.site_variance(site_gain) = say("The variance of a site's own gain");
    meanings.site_variance(site_shares) = say("The variance of a site's own shares of the candidates");
    meanings.slope(level_feature) = say("How the dispersion follows the candidates' level");
    meanings.slope(disagreement_feature) = say("How the dispersion follows the candidates' disagreement");
    meanings.slope(stated_feature) = say("How the dispersion follows the stated variances");
    meanings.slope(scatter_feature) = say("How the dispersion follows the scatter nearby");
    meanings.noise() = say("The dispersion of a typical row");
    meanings.tail() = say("The degrees of freedom of Student noise");
    return meanings;
}

/// `unit` is what the hyperparameter is multiplied by.
Prior in_units(Prior prior, double unit) {
    if (prior.kind == Prior::Kind::half_normal_sd) return {prior.kind, prior.a * std::sqrt(unit)};
    return {prior.kind, prior.a * unit, prior.b * unit};
}

}  // namespace

std::vector<std::string> model_statement(const Run& run) {
    if (run.of_earlier_model())
        return {say("The run was made by an earlier default model, which is not stored in full.")};
    const ModelSpec& model = run.posterior->model;
    std::vector lines{
        model.latent_factors
            ? say("link = intercept(s) + Σ weight(s) × factor, where a factor is normal with its candidate's mean and "
                  "variance.")
            : say(model.repeated_sites.empty()
                      ? "link = centre + intercept(s) + Σ weight(s) × (candidate − centre), where the centre is {}."
                      : "link = centre + intercept(s) + Σ weight(s) × (candidate − centre) + site effects, where the "
                        "centre is {}.",
                  readable(model.scaling.centre, 4)),
        say("The intercept and the weights are Gaussian processes. The intercept has the {} kernel.",
            name_of(model.kernel))};
    if (!run.recipe.weight_columns.empty())
        lines.push_back(say("Each also has a few shrunken terms in each of these: {}.", run.recipe.weights_by));
    if (model.weight_sum_sd)
        lines.push_back(say("The levels of the weights are never negative, and their sum is normal about 1 with sd {}.",
                            readable(*model.weight_sum_sd)));
    if (model.logged) lines.push_back(say("The response is modelled in logs."));
    lines.push_back(say(model.family->distribution));
    if (!run.data->error_sd.empty()) lines.push_back(say("Each row's own measurement error is added to its noise."));
    if (const std::optional<ResponseBounds>& bounds = run.data->bounds)
        lines.push_back(say("The response is held from {} to {}, and a value at a bound counts as censored there.",
                            readable(bounds->low, 6), readable(bounds->high, 6)));
    if (model.link_ceiling)
        lines.push_back(say(
            "The mean levels off between 1.5 and 2.5 times the largest training response, per unit of any exposure."));
    if (model.weighting == RowWeighting::capped) {
        lines.push_back(
            say("A row's dispersion is fixed, and log-linear in its features. The fit has no heavy tails, and no row "
                "counts for more than one of the mean dispersion."));
    } else if (model.weighting == RowWeighting::equal) {
        lines.push_back(
            say("The fit gives all rows one dispersion, and no heavy tails. A prediction's dispersion is log-linear in "
                "the row's features."));
    } else if (model.family->dispersion_role != DispersionRole::none && !model.latent_factors) {
        lines.push_back(say("A row's dispersion is log-linear in those of its features that have a slope below."));
    }
    std::ranges::copy(field_statement(run), std::back_inserter(lines));
    return lines;
}

std::vector<ModelTerm> model_terms(const Run& run) {
    if (run.of_earlier_model()) return {};
    const std::vector<Prior>& priors = run.posterior->model.priors.values;
    const std::vector<std::string> names = run.hyper_names();
    const std::vector<std::string> meanings = meanings_of(run).values;
    const Hyper& means = run.predictor->kriger().mean_hyper();
    std::vector<ModelTerm> terms;
    for (std::size_t i = 0; i < priors.size(); ++i) {
        const bool absent = i >= hyper_per_surface * means.surfaces() && !priors[i].is_free() && priors[i].a == 0;
        if (!absent)
            terms.push_back(
                {names[i], meanings[i], in_units(priors[i], run.reported(i, 1)), run.reported(i, means.values[i])});
    }
    return terms;
}

std::string prior_text(const Prior& prior) {
    static constexpr std::array forms{"fixed at {}",
                                      "normal, mean {} and sd {}",
                                      "its root is half-normal, scale {}",
                                      "inverse gamma, shape {} and scale {}",
                                      "uniform from {} to {}",
                                      "log-uniform from {} to {}",
                                      "4 plus a gamma, shape {} and rate {}"};
    return say(forms.at(static_cast<std::size_t>(prior.kind)), readable(prior.a), readable(prior.b));
}

std::vector<TextColumn> term_columns(const Run& run) {
    std::vector<TextColumn> columns{{say("Term")}, {say("Prior")}, {say("Posterior mean")}};
    for (const ModelTerm& term : model_terms(run)) {
        columns[0].cells.push_back(term.meaning);
        columns[1].cells.push_back(prior_text(term.prior));
        columns[2].cells.push_back(readable(term.estimate));
        columns[2].numbers.push_back(term.estimate);
    }
    return columns;
}

}  // namespace bsps
