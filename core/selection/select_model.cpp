#include "core/selection/select_model.h"

#include "core/base/system.h"
#include "core/base/text.h"
#include "core/inference/resolution.h"
#include "core/inference/sampler.h"
#include "core/inference/vb/approximation.h"
#include "core/inference/vb/structured.h"
#include "core/selection/noise_choice.h"

namespace bsps {
namespace {

constexpr std::size_t pilot_stages = 2;
/// A pilot with fewer than this part of the coarse sites that it needs may have missed how rough the weights are.
constexpr std::size_t trusted_growth = 4;
/// Coarse sites come in whole levels, each of which adds a quarter.
constexpr double level_growth = 1.25;

/// Frees what the last fit left behind and the next will not need at its start.
void release_tables(Problem& problem) {
    problem.process.trim(starting_hyper(problem).range(0),
                         problem.has_unresolved_weights() ? problem.coarse.knot : RangeGrid::most_knots);
    os::release_free_memory();
}

/// Leaves a rough variational fit in the problem's `start`. The coarse sites become as many as that shows the data to
/// need, and it is repeated if they are many more.
void fit_pilot(Problem& problem, const Job& job) {
    for (;;) {
        release_tables(problem);
        Approximation approximation(problem, pilot_seed, job);
        approximation.fit(pilot_stages, job);
        problem.start = approximation.centre().draw;
        const std::size_t had = problem.coarse.count;
        if (had == problem.sites()) return;
        const std::size_t needed =
            std::max(first_coarse_sites(problem),
                     needed_coarse_sites(problem, problem.start.hyper, approximation.whitening().information()));
        if (needed > had || needed * level_growth < had) set_coarse_sites(problem, needed, job);
        if (needed <= trusted_growth * had) return;
    }
}

/// A pilot with no heavy tails, and one dispersion for all rows.
void fit_plain_pilot(Problem& problem, const Job& job) {
    problem.model.priors.tail() = {};
    for (std::size_t k = 0; k < feature_count; ++k) problem.model.priors.slope(k) = {};
    fit_pilot(problem, job);
}

Decision choose_for_amount(Problem& problem, const Job& job) {
    const Priors all_terms = problem.model.priors;
    fit_plain_pilot(problem, job);
    const Draw plain_pilot = problem.start;
    const Decision decision = check_tails(problem);
    problem.model.priors = all_terms;
    fit_pilot(problem, job);
    if (decision.statistic > decision.threshold) {
        problem.model.likelihood_power = 1 / decision.statistic;
        fix_dispersion_pattern(problem, problem.start.hyper, RowWeighting::equal);
        problem.start = plain_pilot;
    }
    return decision;
}

Decision choose_for_measurement(Problem& problem, const Job& job) {
    const Priors all_terms = problem.model.priors;
    fit_plain_pilot(problem, job);
    const Draw plain_pilot = problem.start;
    const LeftOutErrors plain = cross_validate(problem, job);
    problem.model.priors = all_terms;
    fit_pilot(problem, job);
    Decision decision = compare_noise(problem, cross_validate(problem, job), plain);
    if (decision.statistic <= decision.threshold) return decision;

    fix_dispersion_pattern(problem, dispersion_pattern(problem, plain), RowWeighting::equal);
    problem.start = plain_pilot;
    // Left free, σ² would follow the many sure rows, and the surfaces would take up the noise of the others.
    Problem capped = problem;
    capped.model.weighting = RowWeighting::capped;
    capped.model.priors.noise() = {Prior::Kind::fixed, mean(plain.squares)};
    capped.start = {};
    set_features(capped);
    fit_pilot(capped, job);
    const double error_ratio = mean(cross_validate(capped, job).squares) / mean(plain.squares);
    if (error_ratio < 1) {
        problem = std::move(capped);
        decision.outcome = "capped";
        decision.reason =
            "In cross-validation, the surest rows would set the weights for all the rest. So the noise is normal, and "
            "no "
            "row counts for more than an average one.";
    }
    decision.reason = fmt::format(
        "{} {}", decision.reason_text(),
        say("With noisy rows discounted, the squared error is {} times that with all alike.", readable(error_ratio)));
    return decision;
}

Decision coarse_sites_decision(const Problem& problem) {
    const double share = static_cast<double>(problem.coarse.count) / problem.sites();
    if (share == 1) return {"coarse_sites", share, most_coarse_share, "all", "Every site carries weights of its own."};
    return {
        "coarse_sites", share, most_coarse_share, std::to_string(problem.coarse.count),
        say("Some of the sites carry the weights for all. More would move no weight by over {} of its posterior sd.",
            tolerated_shift)};
}

Decision bounds_decision(const Problem& problem) {
    if (problem.bounded_rows == 0)
        return {
            "candidate_bounds", 0, 0, "within",
            "No candidate lies outside its bounds at a training row. Elsewhere, one that does is held within them."};
    return {"candidate_bounds", static_cast<double>(problem.bounded_rows), 0, "bounded",
            "At some training rows, a candidate lies far beyond the responses and its own usual values. It is held "
            "within its bounds, and gives way to the others."};
}

}  // namespace

SelectedModel select_model(const Observations& training, const EngineOptions& options, const Job& job) {
    SelectedModel selected{make_problem(training, options, job), {}};
    auto& [problem, decisions] = selected;
    if (options.priors == PriorSet::paper) return selected;
    const Job looking = job.renamed("Taking a first look");
    decisions.push_back(bounds_decision(problem));
    if (options.noise == Noise::automatic && training.family->additive) {
        const bool measured = training.family->dispersion_role == DispersionRole::noise;
        decisions.push_back(measured ? choose_for_measurement(problem, looking) : choose_for_amount(problem, looking));
    } else {
        fit_pilot(problem, looking);
    }
    decisions.push_back(coarse_sites_decision(problem));
    release_tables(problem);
    return selected;
}

void fix_dispersion_pattern(Problem& problem, const Hyper& pattern, RowWeighting weighting) {
    ModelSpec& model = problem.model;
    model.priors.tail() = {};
    for (std::size_t k = 0; k < feature_count; ++k) model.priors.slope(k) = {Prior::Kind::fixed, pattern.slope(k)};
    model.mean_pattern = 0;
    for (std::size_t row = 0; row < problem.rows(); ++row)
        model.mean_pattern += problem.dispersion(pattern, row) / pattern.noise() / problem.rows();
    model.weighting = weighting;
    set_features(problem);
}

Posterior fit_constant_weights(Problem problem, const Posterior& varying, std::uint64_t seed, bool leaves_rows_out,
                               const Job& job) {
    // At a new place the draws give only a small part of the variance. Leaving a row out divides by what they give.
    const std::size_t draws = leaves_rows_out || is_small_map(problem) ? 128 : 32;
    const Hyper fitted = varying.mean_hyper();
    Priors& priors = problem.model.priors;
    Draw& start = problem.start;
    start.hyper = fitted;
    hold_weights_constant(priors);
    for (std::size_t j = 1; j < problem.surfaces(); ++j)
        start.hyper.level(problem.surface_of_input[j]) = fitted.level(j);
    for (std::size_t j = 1; j < problem.surfaces() && !start.surfaces.empty(); ++j) {
        auto weights = Eigen::Map<Eigen::MatrixXf>(start.surfaces.data(), problem.surfaces(), problem.sites()).row(j);
        weights.setConstant(weights.cast<double>().mean());
        start.hyper.level(j) = weights[0];
    }
    if (!start.surfaces.empty()) std::fill(start.surfaces.begin() + problem.first_term(), start.surfaces.end(), 0.0F);
    // Yes and no say little about these, and the rival should not lose for that reason alone.
    if (problem.data.family->classes) {
        priors.variance(0) = {Prior::Kind::fixed, fitted.variance(0)};
        priors.range(0) = {Prior::Kind::fixed, fitted.range(0)};
    }
    if (!are_most_sites(first_coarse_sites(problem), problem.sites())) set_coarse_sites(problem, 0, job);
    release_tables(problem);
    Posterior rival =
        fit_structured(problem, {.draws = draws, .seed = seed}, Purpose::rival, job.renamed("Trying constant weights"));
    return reorder_surfaces(std::move(rival), problem.surface_of_input);
}

}  // namespace bsps
