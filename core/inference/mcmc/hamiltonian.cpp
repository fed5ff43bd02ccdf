#include "core/inference/mcmc/hamiltonian.h"

#include <algorithm>

#include "core/base/numeric.h"

namespace bsps {
namespace {

/// A quarter turn gives an independent draw of a standard normal. Longer paths serve the directions that the whitening
/// left wide, and their random length keeps any one direction from coming full circle.
constexpr double mean_duration = 2.2;
constexpr double duration_jitter = 0.5;
constexpr double target_acceptance = 0.82;
constexpr double divergent_energy = 1000;
/// Now and then a much shorter step frees a chain from a corner too sharp for the usual one.
constexpr double short_step_chance = 0.05;
constexpr double short_step = 0.4;
/// A few rows leave room for a noise near zero, where the posterior is a narrow funnel. On a map that small it costs
/// little to walk some whole paths in short steps, which can enter it.
constexpr std::size_t tiny_field = 2000;
constexpr double careful_chance = 0.3;
constexpr double longest_careful_step = 0.5;
constexpr double shortest_careful_step = 0.1;
/// Otherwise the step is jittered, so that it cannot resonate with one direction.
constexpr double least_jitter = 0.85;
constexpr double jitter_width = 0.3;
/// Steps shrink as maps grow. Capping the floats that a path sweeps keeps an iteration's cost linear in the sites, and
/// the lowest cap still allows a quarter turn.
constexpr double floats_per_path = 6e6;
constexpr double lowest_step_cap = 16;
constexpr double highest_step_cap = 100;
constexpr double longest_step = 0.5;
/// Steps come in pairs, with the kick between them stronger and those at their ends weaker than the leapfrog's. For the
/// same gradients, that errs far less in the energy (Blanes, Casas and Sanz-Serna, 2014).
constexpr double outer_kick = 0.845;
/// The tuner's gain falls as this power of its count. Any in (1/2, 1] converges (Robbins and Monro, 1951).
constexpr double gain_decay = 0.6;

Eigen::Map<Eigen::VectorXd> view(std::vector<double>& values) {
    return {values.data(), static_cast<Eigen::Index>(values.size())};
}

struct Path {
    double step;
    std::size_t steps;
};

Path choose_path(const Tuning& tuning, std::size_t size, Random& random, bool tuned) {
    const bool careful = size <= tiny_field && tuned && random.uniform() < careful_chance;
    double step = tuning.step;
    if (careful) {
        step *= longest_careful_step * std::pow(shortest_careful_step / longest_careful_step, random.uniform());
    } else {
        step *= random.uniform() < short_step_chance ? short_step : least_jitter + jitter_width * random.uniform();
    }
    const double most_steps = std::clamp(floats_per_path / size, lowest_step_cap, highest_step_cap);
    const double usual = std::min(mean_duration / (careful ? step : tuning.step), most_steps) * tuning.reach;
    const double pairs = usual / 2 * (1 + duration_jitter * (random.uniform() - 0.5));
    return {step, 2 * static_cast<std::size_t>(std::max(pairs + random.uniform(), 1.0))};
}

}  // namespace

void HamiltonianChain::place(Position position) {
    position_ = std::move(position);
    log_density_ = density_.evaluate(position_, gradient_);
    density_is_current_ = true;
}

Density& HamiltonianChain::state() {
    if (!density_is_current_) density_.evaluate(position_, proposal_gradient_, false);
    density_is_current_ = true;
    return density_;
}

/// The energy is split as (|u|² + |p|²) / 2, whose flow is a rotation, plus the rest, whose flow is a kick of
/// gradient + u. The hyperparameters take ordinary leapfrog steps in the reparameterisation's coordinates, scaled by
/// `hyper_scale`. Half kicks at both ends make the path reversible, and each part keeps volume, so accepting with the
/// chance exp(-rise in energy) leaves the posterior exact.
Transition HamiltonianChain::move(const Tuning& tuning, const Job& job, bool tuned) {
    const std::size_t size = position_.field.size();
    density_.draw_field(random_, momentum_);
    Eigen::VectorXd hyper_momentum(position_.hyper.size());
    for (double& entry : hyper_momentum) entry = random_.normal();
    Eigen::VectorXd coordinates = tuning.reparameterisation.coordinates(view(position_.hyper));
    const auto energy = [&](double log_density) {
        const double squares = kernels::dot(size, momentum_.data(), momentum_.data()) + hyper_momentum.squaredNorm();
        return squares / 2 - log_density - tuning.reparameterisation.log_jacobian(coordinates);
    };
    const double initial_energy = energy(log_density_);

    const auto [step, steps] = choose_path(tuning, size, random_, tuned);
    proposal_ = position_;
    density_is_current_ = false;
    double log_density = missing;
    for (std::size_t done = 0;; ++done) {
        Position& force = done == 0 ? gradient_ : proposal_gradient_;
        const double kick =
            done == 0 || done == steps ? step * outer_kick / 2 : step * (done % 2 == 0 ? outer_kick : 2 - outer_kick);
        hyper_momentum += kick * tuning.hyper_scale.transpose().lazyProduct(
                                     tuning.reparameterisation.pull_back(coordinates, view(force.hyper)));
        const double angle = done == steps ? 0 : step;
        Parts::along(size, [&](std::size_t, std::size_t begin, std::size_t end) {
            kernels::kick_and_rotate(end - begin, &force.field[begin], kick, angle, &proposal_.field[begin],
                                     &momentum_[begin]);
        });
        if (done == steps) break;
        if (!(hyper_momentum.squaredNorm() < square(divergent_energy))) return {0, true};
        coordinates += step * tuning.hyper_scale.lazyProduct(hyper_momentum);
        view(proposal_.hyper) = tuning.reparameterisation.positions(coordinates);
        job.check();
        log_density = density_.evaluate(proposal_, proposal_gradient_, done + 1 == steps);
    }
    const double error = energy(log_density) - initial_energy;
    if (!std::isfinite(error) || error > divergent_energy) return {0, true};
    const double acceptance = std::min(1.0, std::exp(-error));
    if (random_.uniform() < acceptance) {
        std::swap(position_, proposal_);
        std::swap(gradient_, proposal_gradient_);
        log_density_ = log_density;
        density_is_current_ = true;
    }
    return {acceptance, false};
}

StepTuner::StepTuner(double step) : log_step_(std::log(step)), average_(log_step_) {}

double StepTuner::step() const {
    return std::exp(log_step_);
}

void StepTuner::learn(double acceptance) {
    ++count_;
    log_step_ = std::min(log_step_ + (acceptance - target_acceptance) / std::pow(count_ + 1, gain_decay),
                         std::log(longest_step));
    average_ += (log_step_ - average_) * 2 / (count_ + 1);
}

double StepTuner::settled() const {
    return std::exp(average_);
}

}  // namespace bsps
