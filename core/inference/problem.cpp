#include "core/inference/problem.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/numeric.h"
#include "core/inference/posterior.h"
#include "core/inference/resolution.h"
#include "core/model/noise.h"

namespace bsps {
namespace {

std::vector<std::size_t> canonical_rows(const Observations& data, const std::vector<std::uint32_t>& site) {
    const auto forecasts_of = [&](std::size_t row) {
        std::vector<std::pair<double, double>> values;
        values.reserve(data.candidates.size());
        for (const Forecasts& candidate : data.candidates)
            values.emplace_back(candidate.mean[row], candidate.variance[row]);
        std::ranges::sort(values);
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

void rescale(Observations& data, Scaling scaling) {
    const auto standardise = [&](auto& values) {
        for (auto& value : values) value = (value - scaling.centre) / scaling.scale;
    };
    if (data.family->additive) standardise(data.response);
    for (Censored& row : data.censored) row.limit = (row.limit - scaling.centre) / scaling.scale;
    for (Forecasts& candidate : data.candidates) {
        standardise(candidate.mean);
        standardise(candidate.particles);
        for (double& value : candidate.variance) value /= square(scaling.scale);
    }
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

/// A low quantile and not the least, so that a few odd rows do not decide it.
constexpr double floor_quantile = 0.05;

std::vector<double> average_residuals(const Problem& problem) {
    std::vector<double> residuals = problem.data.response;
    for (const Forecasts& candidate : problem.data.candidates) {
        for (std::size_t row = 0; row < residuals.size(); ++row)
            residuals[row] -= candidate.mean[row] / problem.data.candidates.size();
    }
    return residuals;
}

}  // namespace

Forecasts Forecasts::subset(const std::vector<std::size_t>& rows) const {
    Forecasts result{select(mean, rows), select(variance, rows), {}};
    const std::size_t count = particles_per_row();
    for (const std::size_t row : rows) {
        result.particles.insert(result.particles.end(), particles.begin() + row * count,
                                particles.begin() + (row + 1) * count);
    }
    return result;
}

double Problem::unresolved_variance(const Hyper& hyper, std::size_t row) const {
    if (site_of_row[row] < coarse.count) return 0;
    double sum = 0;
    for (std::size_t j = 1; j < surfaces(); ++j)
        sum += hyper.variance(j) * coarse.roughness(hyper.range(j)).first * square(mean(j, row));
    return sum * coarse.unexplained[site_of_row[row] - coarse.count];
}

void check_options(const EngineOptions& options, Family family) {
    if (options.method == Method::gibbs && options.priors != PriorSet::paper) {
        throw UsageError("The gibbs method takes only the paper's priors. Use mcmc for the default ones.");
    }
    if (!family->published && options.priors == PriorSet::paper) {
        throw UsageError(say("The published model has no {} family. Use the mcmc or vb method with the default priors.",
                             name_of(family)));
    }
    if (options.priors == PriorSet::paper &&
        (options.kernel.value_or(Kernel::exponential) != Kernel::exponential || options.restraint != 1))
        throw UsageError("The published model has the exponential kernel and no restraint. Use the default priors.");
    if (options.restraint < 1 || options.restraint > 100) throw UsageError("The restraint must lie between 1 and 100.");
    if (options.neighbours > limits::neighbours) {
        throw UsageError(say("Use at most {} neighbours, or all.", limits::neighbours));
    }
    if (options.chains < 2 || options.chains > limits::chains) {
        throw UsageError(say("Use from 2 to {} chains.", limits::chains));
    }
    if (options.draws == 0U) throw UsageError("Ask for at least one draw.");
}

Problem make_problem(const Observations& observations, const EngineOptions& options, const Job& job,
                     const Posterior* earlier) {
    check_options(options, observations.family);
    if (!(variance(observations.response) > 0)) refuse("The response is the same in every training row.");
    job.report("Finding neighbours", 0);
    Problem problem;
    std::vector<std::uint32_t> site;
    SiteGraph graph = build_site_graph(observations.places, options.neighbours, site, job);
    problem.source_row = canonical_rows(observations, site);
    problem.site_of_row = select(site, problem.source_row);
    problem.first_row.assign(graph.sites.size() + 1, 0);
    for (const std::uint32_t index : site) ++problem.first_row[index + 1];
    std::partial_sum(problem.first_row.begin(), problem.first_row.end(), problem.first_row.begin());

    Observations& data = problem.data;
    data.family = observations.family;
    data.response = select(observations.response, problem.source_row);
    data.log_exposure = select(observations.log_exposure, problem.source_row);
    if (!observations.weight.empty()) data.weight = select(observations.weight, problem.source_row);
    if (!observations.censored.empty()) data.censored = select(observations.censored, problem.source_row);
    for (const Forecasts& candidate : observations.candidates)
        data.candidates.push_back(candidate.subset(problem.source_row));
    sort_candidates(problem);
    if (options.priors == PriorSet::standard) problem.scaling = data.family->scaling(data.response, data.log_exposure);
    rescale(data, problem.scaling);

    job.report("Finding neighbours", 0.6);
    {
        const PointIndex index(graph.sites);
        const Spacing spacing{quantile(neighbour_distances(graph.sites, index, 1), 0.5), median_distance(graph.sites)};
        problem.priors = surface_priors(options.priors, data.candidates.size(), spacing, data.family->intercept_sd);
        restrain(problem.priors, options.restraint);
        data.family->add_priors(options.priors, options.noise, problem.priors);
        problem.excess_noise.resize(graph.sites.size());
        if (earlier != nullptr) {
            problem.excess_noise = earlier->excess_noise;
        } else if (problem.priors.local_noise().is_free()) {
            problem.excess_noise = excess_noise(graph.sites, index, average_residuals(problem), problem.first_row, job);
        }
    }
    problem.stated.resize(problem.rows());
    problem.row_power.assign(problem.rows(), 1);
    problem.site_power.assign(graph.sites.size(), 1);
    if (earlier != nullptr ? !earlier->variance_floors.empty() : options.priors == PriorSet::standard) {
        problem.variance_floors = {0};
        for (const Forecasts& candidate : data.candidates)
            problem.variance_floors.push_back(quantile(candidate.variance, floor_quantile));
    }
    const Prior& range = problem.priors.range(0);
    problem.process.graph = std::move(graph);
    problem.process.grid = RangeGrid::spanning(range.a, range.b);
    problem.process.kernel = options.kernel.value_or(Kernel::exponential);
    set_coarse_sites(problem, first_coarse_sites(problem), job);
    return problem;
}

Hyper starting_hyper(const Problem& problem) {
    const Priors& priors = problem.priors;
    const bool continuous = problem.data.family->additive;
    const double unit = continuous ? variance(problem.data.response) : 1;
    Hyper hyper = Hyper::for_surfaces(problem.surfaces());
    for (std::size_t j = 0; j < problem.surfaces(); ++j) {
        double magnitude = 0;
        for (std::size_t row = 0; row < problem.rows(); ++row)
            magnitude += square(problem.mean(j, row)) / problem.rows();
        hyper.level(j) = priors.level(j).a;
        hyper.variance(j) = (j == 0 ? 0.2 : 0.1 / problem.surfaces()) * unit / std::max(magnitude, j == 0 ? 1 : unit);
        if (priors.variance(j).kind == Prior::Kind::half_normal_sd)
            hyper.variance(j) = std::min(hyper.variance(j), square(priors.variance(j).a));
        hyper.range(j) = std::sqrt(priors.range(j).a * priors.range(j).b);
    }
    hyper.noise() = 0.2 * unit;
    hyper.local_noise() = 0.5;
    hyper.tail() = 10;
    hyper.stated() = 0.1 * square(priors.stated().a);
    for (std::size_t i = 0; i < hyper.values.size(); ++i) {
        if (!problem.start.values.empty() && problem.start.values[i] != 0) hyper.values[i] = problem.start.values[i];
        if (!priors.values[i].is_free()) hyper.values[i] = priors.values[i].a;
    }
    return hyper;
}

}  // namespace bsps
