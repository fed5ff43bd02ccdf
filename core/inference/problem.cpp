#include "core/inference/problem.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/base/checks.h"
#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/inference/resolution.h"
#include "core/model/link_ceiling.h"

namespace bsps {
namespace {

std::vector<std::size_t> canonical_rows(const Observations& data, const std::vector<std::uint32_t>& site) {
    const auto forecasts_of = [&](std::size_t row) {
        std::vector<std::pair<double, double>> values;
        values.reserve(data.candidates.size());
        for (const Forecasts& candidate : data.candidates)
            values.emplace_back(candidate.mean[row], candidate.variance[row]);
        std::ranges::sort(values);
        for (const WeightCovariate& each : data.weight_covariates)
            values.emplace_back(std::fmin(each.values[row], infinity), 0);
        return values;
    };
    std::vector<std::size_t> rows = indices(site.size());
    std::ranges::stable_sort(rows, [&](std::size_t a, std::size_t b) {
        const auto first = std::tuple(site[a], data.response[a], data.log_exposure[a], data.weight_of(a));
        const auto second = std::tuple(site[b], data.response[b], data.log_exposure[b], data.weight_of(b));
        return first != second ? first < second : forecasts_of(a) < forecasts_of(b);
    });
    return rows;
}

void sort_candidates(Problem& problem) {
    std::vector<Forecasts>& candidates = problem.data.candidates;
    std::vector<std::size_t> order = indices(candidates.size());
    std::ranges::stable_sort(order, [&](std::size_t a, std::size_t b) {
        return std::tie(candidates[a].mean, candidates[a].variance) <
               std::tie(candidates[b].mean, candidates[b].variance);
    });
    problem.surface_of_input.assign(order.size() + 1, 0);
    for (std::size_t j = 0; j < order.size(); ++j) problem.surface_of_input[order[j] + 1] = j + 1;
    candidates = select(candidates, order);
}

/// Ties the rows to sites, and sorts them and the candidates. The problem has no model yet.
Problem arranged(const Observations& observations, std::size_t neighbours, const Job& job) {
    if (!(variance(observations.response) > 0)) refuse("The response is the same in every training row.");
    job.report("Finding neighbours", 0);
    Problem problem;
    std::vector<std::uint32_t> site;
    problem.process.graph = build_site_graph(observations.places, neighbours, site, job);
    problem.source_row = canonical_rows(observations, site);
    problem.site_of_row = select(site, problem.source_row);
    problem.first_row.assign(problem.sites() + 1, 0);
    for (const std::uint32_t index : site) ++problem.first_row[index + 1];
    std::partial_sum(problem.first_row.begin(), problem.first_row.end(), problem.first_row.begin());

    Observations& data = problem.data;
    data.family = observations.family;
    data.response = select(observations.response, problem.source_row);
    data.log_exposure = select(observations.log_exposure, problem.source_row);
    if (!observations.weight.empty()) data.weight = select(observations.weight, problem.source_row);
    if (!observations.censored.empty()) data.censored = select(observations.censored, problem.source_row);
    if (!observations.error_variance.empty())
        data.error_variance = select(observations.error_variance, problem.source_row);
    for (const Forecasts& candidate : observations.candidates)
        data.candidates.push_back(candidate.subset(problem.source_row));
    data.weight_covariates = subset(observations.weight_covariates, problem.source_row);
    sort_candidates(problem);
    job.report("Finding neighbours", 0.6);
    return problem;
}

/// Brings the rows into the model's bounds and scaled units.
void standardise_rows(Problem& problem) {
    Observations& data = problem.data;
    const auto [centre, scale] = problem.model.scaling;
    RowForecasts forecasts;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        if (data.family->additive) data.response[row] = (data.response[row] - centre) / scale;
        if (problem.model.standardise(forecasts.read(data.candidates, row))) ++problem.bounded_rows;
        for (std::size_t j = 0; j < data.candidates.size(); ++j) {
            data.candidates[j].mean[row] = forecasts.means[j];
            data.candidates[j].variance[row] = forecasts.variances[j];
        }
    }
    for (Censored& row : data.censored) row.limit = (row.limit - centre) / scale;
    for (double& value : data.error_variance) value /= square(scale);
}

/// Pearson's residuals of some guess from each row's forecasts, at a dispersion of 1.
std::vector<double> residuals_of(const Problem& problem, const std::function<double(const RowForecasts&)>& guess) {
    const Family family = problem.data.family;
    std::vector<double> residuals(problem.rows());
    RowForecasts forecasts;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        const double at = problem.offset(row) + guess(forecasts.read(problem.data.candidates, row));
        residuals[row] = -family->fitted_loss(problem.data.response[row], at, 1).slope /
                         std::sqrt(family->information(at, 1, 0).link);
    }
    return residuals;
}

/// A gain on a plain average could not stand for a station's gain on the one good candidate, whose weight would then
/// take that up and seem to vary. So the weights go by the inverse square of each candidate's error variance.
std::vector<double> gain_weights(const Problem& problem) {
    std::vector<double> weights;
    for (std::size_t j = 0; j < problem.data.candidates.size(); ++j) {
        const double error = variance(residuals_of(problem, [j](const RowForecasts& row) { return row.means[j]; }));
        weights.push_back(1 / square(error + 1e-12));
    }
    const double total = mean(weights) * weights.size();
    for (double& weight : weights) weight /= total;
    return weights;
}

void add_site_effects(Problem& problem) {
    ModelSpec& model = problem.model;
    for (std::uint32_t site = 0; site < problem.sites(); ++site) {
        const double rows = problem.first_row[site + 1] - problem.first_row[site];
        if (rows < 2) continue;
        model.repeated_sites.push_back(site);
        model.repeated_share += rows / problem.rows();
    }
    if (model.repeated_sites.empty()) return;
    model.gain_weights = gain_weights(problem);
    model.priors.site_variance(site_shift) = {Prior::Kind::half_normal_sd, model.family->intercept_sd};
    model.priors.site_variance(site_gain) = {Prior::Kind::half_normal_sd, 0.25};
    if (problem.data.candidates.size() > 1)
        model.priors.site_variance(site_shares) = {Prior::Kind::half_normal_sd, 0.25};
}

void evaluate_terms(Problem& problem) {
    const std::size_t count = problem.model.terms.size();
    problem.terms.resize(problem.rows() * count);
    for (std::size_t row = 0; row < problem.rows() && count > 0; ++row)
        problem.model.terms.evaluate(values_at(problem.data.weight_covariates, row),
                                     std::span(problem.terms).subspan(row * count, count));
}

void add_terms(Problem& problem) {
    if (problem.data.weight_covariates.empty()) return;
    ModelSpec& model = problem.model;
    model.terms = WeightTerms::of(problem.data.weight_covariates);
    if (const std::size_t count = model.terms.size() * problem.surfaces(); count > limits::weight_coefficients)
        refuse(
            "The weights would have {} coefficients on their covariates, and the limit is {}. Let them follow fewer "
            "(--weights-by), or ones with fewer categories.",
            count, limits::weight_coefficients);
    model.gain_weights = gain_weights(problem);
    evaluate_terms(problem);
}

/// A feature that is the same in every row has no slope.
void add_dispersion(Problem& problem, Noise noise, const PointIndex& index, const Job& job) {
    ModelSpec& model = problem.model;
    model.priors.noise() = {Prior::Kind::half_normal_sd, model.family->dispersion_sd};
    // The gamma(2, 0.1) of Juárez and Steel (2010), shifted. Below 4 degrees of freedom the bulk could shrink far
    // inside its variance, and the intervals with it.
    if (model.family->dispersion_role == DispersionRole::noise && noise != Noise::normal)
        model.priors.tail() = {Prior::Kind::gamma_above_four, 2, 0.1};
    if (noise != Noise::normal) {
        const std::vector<double> residuals =
            residuals_of(problem, [](const RowForecasts& row) { return mean(row.means); });
        model.features.scatter = local_scatter(problem.process.graph.sites, index, residuals, problem.first_row, job);
    }
    set_features(problem);
    for (std::size_t k = 0; k < feature_count; ++k) {
        const auto [least, most] = std::ranges::minmax(std::span(problem.features[k]).first(problem.rows()));
        // On a link, a variance moves the mean, which a stated one must not.
        const bool wanted =
            k == stated_feature ? model.family->dispersion_role != DispersionRole::link_effect : noise != Noise::normal;
        const double expected = k == stated_feature || k == scatter_feature ? 0.5 : 0;
        if (!wanted || !(most - least > 1e-5)) continue;
        model.priors.slope(k) = {Prior::Kind::normal, expected, 0.5};
        // In logs a variance v multiplies the mean by exp(v / 2), so a slope that few rows have set by chance would
        // bend the map itself.
        if (model.logged && k != stated_feature) model.priors.slope(k) = {Prior::Kind::normal, 0, 0.15};
        // The variance that a calibrated candidate states is that of its errors.
        if (model.trusts_candidates() && k == stated_feature) model.priors.slope(k) = {Prior::Kind::normal, 1, 0.3};
    }
}

void set_process(Problem& problem, std::size_t coarse_sites, const Job& job) {
    const Prior& range = problem.model.priors.range(0);
    problem.process.grid = RangeGrid::spanning(range.a, range.b);
    problem.process.kernel = problem.model.kernel;
    set_coarse_sites(problem, coarse_sites, job);
}

double weighted_sum(const Problem& problem, const float* weights, std::size_t row) {
    double sum = 0;
    for (std::size_t j = 0; j < problem.surfaces(); ++j) sum += weights[j] * problem.mean(j, row);
    return sum;
}

}  // namespace

double Problem::link(const Draw& draw, std::size_t row) const {
    double sum = weighted_sum(*this, &draw.surfaces[site_of_row[row] * surfaces()], row);
    const std::size_t count = model.terms.size();
    for (std::size_t k = 0; k < count; ++k)
        sum += terms[row * count + k] * weighted_sum(*this, &draw.surfaces[first_term() + k * surfaces()], row);
    return sum;
}

double Problem::site_effect(const Draw& draw, std::size_t row) const {
    const std::optional<std::size_t> effect = model.effect_of(site_of_row[row]);
    return effect ? weighted_sum(*this, &draw.surfaces[first_effect() + *effect * surfaces()], row) : 0;
}

double Problem::link_variance(const Draw& draw, std::size_t row) const {
    const std::size_t site = site_of_row[row];
    double sum = data.error_variance.empty() ? 0 : data.error_variance[row];
    for (std::size_t j = 1; j < surfaces(); ++j) {
        sum += square(draw.surfaces[site * surfaces() + j]) * variance(j, row);
        if (site < coarse.count) continue;
        const double unexplained =
            coarse.unexplained[site - coarse.count] * coarse.roughness(draw.hyper.range(j)).first;
        sum += draw.hyper.variance(j) * unexplained * square(mean(j, row));
    }
    return sum;
}

double Problem::dispersion(const Hyper& hyper, std::size_t row) const {
    Features own{};
    for (std::size_t k = 0; k < feature_count; ++k) own[k] = features[k][row];
    return dispersion_of(hyper, own);
}

double Problem::share_damping(std::size_t site) const {
    RowForecasts forecasts;
    double sum = 0;
    for (std::size_t row = first_row[site]; row < first_row[site + 1]; ++row)
        sum += disagreement(forecasts.read(data.candidates, row));
    return model.features.share_damping(sum / (first_row[site + 1] - first_row[site]));
}

Likelihood Problem::likelihood() const {
    Likelihood of_row = data.family->likelihood(data);
    if (!model.link_ceiling) return of_row;
    std::vector<double> ceilings(rows(), (*model.link_ceiling - model.scaling.centre) / model.scaling.scale);
    for (std::size_t row = 0; row < rows(); ++row) ceilings[row] += offset(row);
    return bent_at(std::move(ceilings), model.scaling.scale, std::move(of_row));
}

Problem make_problem(const Observations& observations, const EngineOptions& options, const Job& job) {
    check_options(options, observations.family);
    Problem problem = arranged(observations, options.neighbours, job);
    const Family family = observations.family;
    const std::vector<Point>& sites = problem.process.graph.sites;
    const PointIndex index(sites);
    const Spacing spacing{quantile(neighbour_distances(sites, index, 1), 0.5), median_distance(sites)};
    ModelSpec& model = problem.model;
    model = {.family = family,
             .logged = observations.logged,
             .latent_factors = options.priors == PriorSet::paper,
             .kernel = options.kernel.value_or(Kernel::exponential),
             .neighbours = options.neighbours,
             .priors = surface_priors(options.priors, observations.candidates.size(), spacing, family->intercept_sd,
                                      observations.weight_covariates.size())};
    if (options.priors == PriorSet::paper) {
        require(observations.weight_covariates.empty());
        if (family->dispersion_role != DispersionRole::none) model.priors.noise() = {Prior::Kind::inverse_gamma, 1, 1};
    } else {
        restrain(model.priors, options.restraint);
        if (options.priors == PriorSet::stacking) model.weight_sum_sd = stacking_sum_sd;
        model.scaling = family->scaling(problem.data.response, problem.data.log_exposure);
        model.bounds = bounds_of(problem.data, model.link());
        if (&model.link() == &log_link()) model.link_ceiling = ceiling_of(problem.data);
        standardise_rows(problem);
        model.features = feature_scales(problem.data);
        add_site_effects(problem);
        add_terms(problem);
        if (family->dispersion_role != DispersionRole::none) add_dispersion(problem, options.noise, index, job);
    }
    if (problem.features.front().empty()) set_features(problem);
    set_process(problem, first_coarse_sites(problem), job);
    return problem;
}

Problem problem_of_model(const Observations& observations, const ModelSpec& model, const Job& job) {
    Problem problem = arranged(observations, model.neighbours, job);
    require(model.family == observations.family && model.priors.surfaces() == problem.surfaces());
    require(model.terms.covariates.size() == observations.weight_covariates.size());
    problem.model = reorder_surfaces(model, input_of_surface(problem));
    standardise_rows(problem);
    evaluate_terms(problem);
    set_features(problem);
    set_process(problem, model.coarse_sites > 0 ? model.coarse_sites : problem.sites(), job);
    return problem;
}

void set_features(Problem& problem) {
    const ModelSpec& model = problem.model;
    problem.features.fill(Floats(round_up(problem.rows(), widest_vector)));
    if (model.latent_factors || model.family->dispersion_role == DispersionRole::none) return;
    const bool in_fit = model.weighting == RowWeighting::by_dispersion;
    if (!in_fit) problem.data.weight.resize(problem.rows());
    Hyper pattern = Hyper::for_surfaces(problem.surfaces());
    for (std::size_t k = 0; k < feature_count; ++k) pattern.slope(k) = model.priors.slope(k).a;
    pattern.noise() = 1 / model.mean_pattern;
    RowForecasts forecasts;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        const Features own = model.features.of(model.family, forecasts.read(problem.data.candidates, row),
                                               model.features.scatter_at(problem.site_of_row[row]));
        for (std::size_t k = 0; in_fit && k < feature_count; ++k) problem.features[k][row] = own[k];
        if (!in_fit) problem.data.weight[row] = model.row_power(dispersion_of(pattern, own));
    }
}

/// All candidates have the same priors.
ModelSpec reorder_surfaces(ModelSpec model, const std::vector<std::size_t>& source) {
    std::vector<std::size_t> candidates(source.begin() + 1, source.end());
    for (std::size_t& surface : candidates) --surface;
    const auto reorder = [&](auto& values) {
        if (!values.empty()) values = select(values, candidates);
    };
    reorder(model.bounds);
    reorder(model.gain_weights);
    reorder(model.features.typical_variances);
    reorder(model.features.highest_variances);
    return model;
}

std::vector<std::size_t> input_of_surface(const Problem& problem) {
    std::vector<std::size_t> result(problem.surfaces());
    for (std::size_t j = 0; j < problem.surfaces(); ++j) result[problem.surface_of_input[j]] = j;
    return result;
}

Hyper starting_hyper(const Problem& problem) {
    const Priors& priors = problem.model.priors;
    const double scatter = variance(problem.data.response);
    const double unit = problem.data.family->additive && scatter > 0 ? scatter : 1;
    Hyper hyper = Hyper::like(priors);
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        double magnitude = 0;
        for (std::size_t row = 0; row < problem.rows(); ++row)
            magnitude += square(problem.mean(j, row)) / problem.rows();
        hyper.level(j) = j == 0 ? 0 : 1.0 / (problem.surfaces() - 1);
        hyper.variance(j) = (j == 0 ? 0.2 : 0.1 / problem.surfaces()) * unit / std::max(magnitude, j == 0 ? 1 : unit);
        if (priors.variance(j).kind == Prior::Kind::half_normal_sd)
            hyper.variance(j) = std::min(hyper.variance(j), square(priors.variance(j).a));
        hyper.range(j) = std::sqrt(priors.range(j).a * priors.range(j).b);
    }
    hyper.noise() = 0.2 * unit;
    hyper.site_variance(site_shift) = 0.05 * unit;
    hyper.site_variance(site_gain) = hyper.site_variance(site_shares) = 0.01;
    for (std::size_t c = 0; c < priors.covariates; ++c) {
        for (std::size_t effect = 0; effect < site_effect_count; ++effect)
            hyper.term_variance(c, effect) = square(priors.term_variance(c, effect).a / 3);
    }
    hyper.tail() = 10;
    const std::vector<double>& pilot = problem.start.hyper.values;
    for (std::size_t i = 0; i < hyper.values.size(); ++i) {
        // A term that the pilot lacked is zero there.
        if (!pilot.empty() && pilot[i] != 0) hyper.values[i] = pilot[i];
        if (!priors.values[i].is_free()) hyper.values[i] = priors.values[i].a;
    }
    // At its very end, a bounded level would have no gradient to leave by.
    for (std::size_t j = 1; j < problem.surfaces(); ++j) {
        if (const Prior& prior = priors.level(j); prior.kind == Prior::Kind::uniform)
            hyper.level(j) = std::clamp(hyper.level(j), prior.a + 0.01, prior.b - 0.01);
    }
    return hyper;
}

}  // namespace bsps
