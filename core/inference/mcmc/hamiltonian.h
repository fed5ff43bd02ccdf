#pragma once

#include <Eigen/Core>

#include "core/base/job.h"
#include "core/inference/density/density.h"
#include "core/inference/mcmc/reparameterisation.h"

namespace bsps {

struct Tuning {
    double step = 0.1;
    Reparameterisation reparameterisation;
    /// A square root of the inverse mass matrix of the hyperparameters. The whitened field has unit mass.
    Eigen::MatrixXd hyper_scale;
    double reach = 1;  ///< The share of the usual path length.
};

struct Transition {
    double acceptance = 0;
    bool diverged = false;
};

/// One chain of Hamiltonian Monte Carlo. The field's standard normal part is integrated exactly, as a rotation, so
/// only its departure from that limits the step (Shahbaba, Lan, Johnson and Neal, 2014).
class HamiltonianChain {
public:
    HamiltonianChain(Density& density, Random random) : density_(density), random_(random) {}

    void place(Position position);
    /// Once the step is `tuned`, paths of other steps can mislead no tuner.
    Transition move(const Tuning& tuning, const Job& job, bool tuned = false);

    const Position& position() const { return position_; }
    const Position& gradient() const { return gradient_; }
    Random& random() { return random_; }
    /// The density, evaluated at the chain's position.
    Density& state();

private:
    Density& density_;
    Random random_;
    Position position_;
    Position gradient_;
    double log_density_ = 0;
    bool density_is_current_ = false;
    Position proposal_;
    Position proposal_gradient_;
    Floats momentum_;
};

/// Finds the step that gives a target acceptance rate, by stochastic approximation.
class StepTuner {
public:
    explicit StepTuner(double step);

    double step() const;
    void learn(double acceptance);
    /// The average of the later steps, which is steadier than the last.
    double settled() const;

private:
    double log_step_;
    double average_;
    double count_ = 0;
};

}  // namespace bsps
