#pragma once

#include <Eigen/Core>

#include <array>

#include "core/inference/density/density.h"
#include "core/inference/vb/ascent.h"

namespace bsps {

/// A Gaussian approximation to the posterior: standard normal in whitened coordinates, at one set of hyperparameters.
///
/// Its centre and hyperparameters maximise the variational bound, estimated with a fixed set of mirrored draws so that
/// an ordinary line search applies. Stages alternate between that ascent and refitting the whitening.
class Approximation {
public:
    /// Starts where a pilot fit ended, or else from simple averaging.
    Approximation(const Problem& problem, std::uint64_t seed, const Job& job);

    /// Runs stages until the bound stops rising, or `most_stages` have run.
    void fit(std::size_t most_stages, const Job& job);
    /// Moves to other hyperparameters and finds the surfaces' centre there.
    void move_to(const Hyper& hyper, const Job& job);
    /// Takes the intercept's range down to where a draw of it is likeliest, after a stage. Dense data fix only the
    /// ratio of its variance to its range. Along that ridge the bound errs towards long ranges, where chains can be
    /// caught.
    void shorten_range(const Job& job);
    /// As `move_to`, but with the bound taken row by row, which is far steadier for yes and no. It must come last.
    void finish_at(const Hyper& hyper, const Job& job);
    /// Widens the Gaussian to nearer the posterior's own sds, which also lets a sampler take longer steps. It is not
    /// for a pilot or a rival: it would bias the noise, and favour varying weights when rows are left out.
    void inflate_variance(const Job& job);
    /// Estimates the bound from at least this many mirrored pairs from now on.
    void use_pairs(std::size_t pairs);
    /// One stage. Throws InputError if the bound is not finite.
    Ascent climb(bool learn_hyper, const Job& job);

    const Whitening& whitening() const { return whitening_; }
    const Latent& centre() const { return centre_; }
    /// Minus the Hessian in the hyperparameters with the whitened surfaces held, made positive definite.
    Eigen::MatrixXd hyper_curvature(const Job& job);
    /// A draw of the surfaces, with the hyperparameters off their centre by `scale` times standard normals.
    void scatter(const Eigen::MatrixXd& scale, Random& random, Position& position) const;
    /// Scratch space that a sampler may borrow between calls.
    Density& density(std::size_t side) { return densities_.at(side); }

private:
    void refit(const Job& job);

    Whitening whitening_;
    std::array<Density, 2> densities_;
    Random random_;
    std::vector<Floats> noise_;
    Latent centre_;
    std::vector<Latent> around_;
};

}  // namespace bsps
