#include "core/inference/vb/approximation.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>

#include "core/base/checks.h"
#include "core/base/error.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/inference/vb/blur.h"
#include "core/inference/vb/term_shape.h"

namespace bsps {
namespace {

constexpr std::size_t steps_per_stage = 15;
constexpr std::array<std::size_t, 2> draws_for_link_sds{8, 40};  // on each side
constexpr float inflated_share = 0.8F;

Latent starting_latent(const Problem& problem) {
    Latent latent{{{}, starting_hyper(problem)}, {}};
    latent.draw.surfaces = problem.start.surfaces;
    for (std::size_t i = latent.draw.surfaces.size(); i < problem.first_effect(); ++i)
        latent.draw.surfaces.push_back(latent.draw.hyper.level(i % problem.surfaces()));
    latent.draw.surfaces.resize(problem.draw_size());
    if (problem.has_row_effects()) latent.row_effects.resize(problem.rows());
    return latent;
}

/// A gain in the bound too small to matter. The bound and its rounding error both grow with the sites.
double negligible_gain(const Problem& problem) {
    return 0.02 + 2e-6 * problem.sites();
}

/// Sets the intercept's level and variance to those under which its drawn values are likeliest at this knot's range,
/// by generalised least squares. Returns that log density.
double profile_intercept(const Problem& problem, std::size_t knot, Draw& draw) {
    const SiteGraph& graph = problem.process.graph;
    const Conditionals& process = problem.process.table(0, knot);
    const auto constant = [](std::size_t) { return 1.0; };
    const auto intercept = [&](std::size_t site) -> double { return draw.surfaces[site * problem.surfaces()]; };
    Eigen::Matrix2d squares = Eigen::Matrix2d::Zero();
    double log_determinant = 0;
    for (std::size_t i = 0; i < problem.sites(); ++i) {
        const Eigen::Vector2d innovation(process.innovation(graph, i, constant),
                                         process.innovation(graph, i, intercept));
        squares += innovation * innovation.transpose() / process.variance[i];
        log_determinant += std::log(process.variance[i]);
    }
    draw.hyper.range(0) = problem.process.grid.knots[knot];
    draw.hyper.level(0) = squares(0, 1) / squares(0, 0);
    draw.hyper.variance(0) = (squares(1, 1) - draw.hyper.level(0) * squares(0, 1)) / problem.sites();
    return -(problem.sites() * std::log(draw.hyper.variance(0)) + log_determinant) / 2;
}

void check_finite(bool finite) {
    if (!finite) refuse("The numbers overflow. Check that the candidates are in the units of the response.");
}

}  // namespace

Approximation::Approximation(const Problem& problem, std::uint64_t seed, const Job& job)
    : whitening_(problem),
      densities_{Density(whitening_), Density(whitening_)},
      random_(seed, Stream::approximation),
      centre_(starting_latent(problem)) {
    use_pairs(std::clamp<std::size_t>(4000 / problem.sites(), 1, 8));
    refit(job);
}

void Approximation::use_pairs(std::size_t pairs) {
    while (noise_.size() < pairs) densities_[0].draw_field(random_, noise_.emplace_back());
}

void Approximation::inflate_variance(const Job& job) {
    whitening_.pass_on(inflated_share);
    refit(job);
}

void Approximation::refit(const Job& job) {
    whitening_.refit(centre_, around_, job);
    if (whitening_.terms().size() > 0)
        whitening_.reshape_terms(measure_term_shape(densities_, centre_.draw.hyper, job));
}

Eigen::MatrixXd Approximation::hyper_curvature(const Job& job) {
    const std::vector<double> origin = positions_of(whitening_.problem().model.priors, centre_.draw.hyper);
    const std::size_t size = origin.size();
    if (size == 0) return {};
    constexpr double nudge = 0.01;
    Eigen::MatrixXd gradients(size, size + 1);  // the last column is at the origin
    parallel_each(2, [&](std::size_t side) {
        Position position{noise_.front(), {}};
        Position gradient;
        for (std::size_t k = side; k <= size; k += 2) {
            job.check();
            position.hyper = origin;
            if (k < size) position.hyper[k] += nudge;
            densities_[side].evaluate(position, gradient, false);
            gradients.col(k) = Eigen::Map<const Eigen::VectorXd>(gradient.hyper.data(), size);
        }
    });
    const Eigen::MatrixXd slopes = (gradients.leftCols(size).colwise() - gradients.col(size)) / nudge;
    check_finite(slopes.allFinite());
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver((slopes + slopes.transpose()) / 2);
    checked(solver, "the curvature in the hyperparameters");
    return solver.eigenvectors() * solver.eigenvalues().cwiseAbs().cwiseMax(1.0).asDiagonal() *
           solver.eigenvectors().transpose();
}

void Approximation::scatter(const Eigen::MatrixXd& scale, Random& random, Position& position) const {
    densities_[0].draw_field(random, position.field);
    position.hyper = positions_of(whitening_.problem().model.priors, centre_.draw.hyper);
    Eigen::VectorXd normals(position.hyper.size());
    for (double& entry : normals) entry = random.normal();
    Eigen::Map<Eigen::VectorXd>(position.hyper.data(), normals.size()) += scale * normals;
}

Ascent Approximation::climb(bool learn_hyper, const Job& job) {
    const Problem& problem = whitening_.problem();
    const std::vector<double> origin = positions_of(problem.model.priors, centre_.draw.hyper);
    const std::size_t size = whitening_.field_size();
    const std::size_t free = learn_hyper ? origin.size() : 0;
    const Eigen::LLT<Eigen::MatrixXd> curvature(free > 0 ? hyper_curvature(job) : Eigen::MatrixXd());
    checked(curvature, "the curvature in the hyperparameters");

    std::array<Position, 2> positions{Position{Floats(size), origin}, Position{Floats(size), origin}};
    std::array<Position, 2> gradients;
    const auto evaluate = [&](std::size_t side, const Floats& point, const Floats& noise, float sign) {
        Position& position = positions[side];
        for (std::size_t i = 0; i < size; ++i) position.field[i] = point[i] + sign * noise[i];
        const Eigen::VectorXd move =
            curvature.matrixU().solve(Eigen::Map<const Eigen::VectorXf>(point.data() + size, free).cast<double>());
        for (std::size_t k = 0; k < free; ++k) position.hyper[k] = origin[k] + move[k];
        // The whitening holds only near its reference, so one stage may not go far.
        if (free > 0 && !(move.cwiseAbs().maxCoeff() < 3)) return missing;
        return densities_[side].evaluate(position, gradients[side]);
    };
    const Objective bound = [&](const Floats& point, Floats& gradient) {
        job.check();
        const float share = 0.5F / noise_.size();
        std::ranges::fill(gradient, 0.0F);
        Eigen::VectorXd by_hyper = Eigen::VectorXd::Zero(free);
        double total = 0;
        for (const Floats& noise : noise_) {
            std::array<double, 2> values{};
            parallel_each(2,
                          [&](std::size_t side) { values[side] = evaluate(side, point, noise, side == 0 ? 1 : -1); });
            total += share * (values[0] + values[1]);
            if (!std::isfinite(total)) return missing;
            for (std::size_t i = 0; i < size; ++i)
                gradient[i] += share * (gradients[0].field[i] + gradients[1].field[i]);
            for (std::size_t k = 0; k < free; ++k)
                by_hyper[k] += share * (gradients[0].hyper[k] + gradients[1].hyper[k]);
        }
        Eigen::Map<Eigen::VectorXf>(gradient.data() + size, free) = curvature.matrixL().solve(by_hyper).cast<float>();
        return total;
    };
    Floats point(size + round_up(free, widest_vector));
    Ascent ascent = ascend(bound, point, steps_per_stage, negligible_gain(problem));
    check_finite(ascent.status != Ascent::Status::not_finite);

    around_.resize(2);
    parallel_each(2, [&](std::size_t side) {
        evaluate(side, point, noise_.front(), side == 0 ? 1 : -1);
        around_[side] = densities_[side].latent();
    });
    evaluate(0, point, noise_.front(), 0);
    centre_ = densities_[0].latent();
    refit(job);
    return ascent;
}

void Approximation::fit(std::size_t most_stages, const Job& job) {
    const std::string phase = "Finding a first estimate";
    job.report(phase, 0);
    climb(false, job);
    for (std::size_t stage = 1; stage <= most_stages; ++stage) {
        job.report(phase, static_cast<double>(stage) / (most_stages + 1));
        const Ascent ascent = climb(true, job);
        const double gain = ascent.values.back() - ascent.values.front();
        job.log(say("Stage {} raised the variational bound by {} in {} steps ({}).", stage, readable(gain),
                    ascent.values.size() - 1, name_of(ascent.status)));
        if (gain < 50 * negligible_gain(whitening_.problem())) break;
    }
}

void Approximation::move_to(const Hyper& hyper, const Job& job) {
    centre_.draw.hyper = hyper;
    refit(job);
    climb(false, job);
}

void Approximation::shorten_range(const Job& job) {
    const Problem& problem = whitening_.problem();
    const std::size_t below = problem.process.grid.locate(centre_.draw.hyper.range(0)).lower;
    Draw draw = around_.front().draw;
    std::optional<Hyper> shorter;
    double best = profile_intercept(problem, below, draw);
    for (std::size_t knot = below; knot-- > 1;) {
        const double log_density = profile_intercept(problem, knot, draw);
        if (log_density <= best) break;
        best = log_density;
        shorter = draw.hyper;
    }
    if (shorter) move_to(*shorter, job);
}

void Approximation::finish_at(const Hyper& hyper, const Job& job) {
    if (whitening_.problem().data.family->dispersion_role == DispersionRole::noise) {
        move_to(hyper, job);
        return;
    }
    centre_.draw.hyper = hyper;
    refit(job);
    Position position{{}, positions_of(whitening_.problem().model.priors, hyper)};
    Position slope;
    // The sds depend on the information, and that on them.
    for (const std::size_t draws : draws_for_link_sds) {
        const std::vector<float> sds = link_sds(densities_, position.hyper, draws, random_, job);
        const Likelihood terms = blurred(whitening_.likelihood(), sds);
        const Objective bound = [&](const Floats& point, Floats& gradient) {
            job.check();
            position.field = point;
            const double value = densities_[0].evaluate_with(terms, position, slope);
            gradient = slope.field;
            return value;
        };
        Floats point(whitening_.field_size());
        Floats unused;
        const Ascent ascent = ascend(bound, point, steps_per_stage, negligible_gain(whitening_.problem()));
        check_finite(ascent.status != Ascent::Status::not_finite);
        bound(point, unused);  // the last trial may have been refused
        centre_ = densities_[0].latent();
        whitening_.blur_links(sds);
        refit(job);
    }
}

}  // namespace bsps
