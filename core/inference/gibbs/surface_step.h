#pragma once

#include <Eigen/Core>

#include <memory>

#include "core/base/random.h"
#include "core/inference/problem.h"

namespace bsps {

/// Given the factors, and the Pólya-gamma draws of a binary response, a row's log-likelihood in its link η is
/// `pull * η - precision * η² / 2`.
struct GibbsState {
    Eigen::MatrixXd surfaces;  ///< One column a site.
    Eigen::MatrixXd factors;   ///< One column a row; the first entry is 1.
    Eigen::VectorXd precision;
    Eigen::VectorXd pull;
    Hyper hyper;
};

/// The two terms of a surface's log prior that depend on its range.
struct Roughness {
    double log_determinant;  ///< Of the correlation matrix G.
    double quadratic;        ///< x' G^-1 x, for the surface's deviation x from its level.
};

/// The part of a sweep that differs between the dense and the nearest-neighbour process.
class SurfaceStep {
public:
    SurfaceStep() = default;
    virtual ~SurfaceStep() = default;
    SurfaceStep(const SurfaceStep&) = delete;
    SurfaceStep& operator=(const SurfaceStep&) = delete;

    virtual void draw_surfaces(GibbsState& state, Random& random, const Job& job) = 0;
    /// At the surface's current range.
    virtual Roughness roughness(const GibbsState& state, std::size_t surface) = 0;
    /// At a proposed range, which `accept` then makes the current one.
    virtual Roughness propose(const GibbsState& state, std::size_t surface, double range) = 0;
    virtual void accept(std::size_t surface) = 0;
};

/// Draws one whole surface at a time, as in the paper's section 3.1.
std::unique_ptr<SurfaceStep> make_dense_step(const Problem& problem, const Hyper& hyper);
/// Draws all surfaces at one site at a time, as in the paper's supplement.
std::unique_ptr<SurfaceStep> make_neighbour_step(const Problem& problem, const Hyper& hyper);

}  // namespace bsps
