#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/inference/gibbs/surface_step.h"
#include "core/model/kernel.h"

namespace bsps {
namespace {

using Factor = Eigen::LLT<Eigen::MatrixXd>;

Roughness measure(const Factor& factor, const GibbsState& state, std::size_t surface) {
    const Eigen::VectorXd deviation = state.surfaces.row(surface).array() - state.hyper.level(surface);
    return {2 * factor.matrixLLT().diagonal().array().log().sum(), factor.matrixL().solve(deviation).squaredNorm()};
}

class DenseStep final : public SurfaceStep {
public:
    DenseStep(const Problem& problem, const Hyper& hyper)
        : problem_(problem), factors_(problem.surfaces()), inverses_(problem.surfaces()) {
        for (std::size_t j = 0; j < problem.surfaces(); ++j) {
            checked(proposal_.compute(dense_correlation(problem.process.graph.sites, hyper.range(j))),
                    "the covariance of all sites");
            accept(j);
        }
    }

    void draw_surfaces(GibbsState& state, Random& random, const Job& job) override {
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
            job.check();
            Eigen::MatrixXd precision = inverses_[j] / state.hyper.variance(j);
            Eigen::VectorXd linear = precision.rowwise().sum() * state.hyper.level(j);
            for (std::size_t row = 0; row < problem_.rows(); ++row) {
                const std::size_t site = problem_.site_of_row[row];
                const double factor = state.factors(j, row);
                const double others =
                    state.factors.col(row).dot(state.surfaces.col(site)) - factor * state.surfaces(j, site);
                precision(site, site) += state.precision[row] * factor * factor;
                linear[site] += factor * (state.pull[row] - state.precision[row] * others);
            }
            const Factor factor(precision);
            checked(factor, "the covariance of all sites");
            Eigen::VectorXd whitened = factor.matrixL().solve(linear);
            for (double& entry : whitened) entry += random.normal();
            state.surfaces.row(j) = factor.matrixU().solve(whitened);
        }
    }

    Roughness roughness(const GibbsState& state, std::size_t surface) override {
        return measure(factors_[surface], state, surface);
    }

    Roughness propose(const GibbsState& state, std::size_t surface, double range) override {
        checked(proposal_.compute(dense_correlation(problem_.process.graph.sites, range)),
                "the covariance of all sites");
        return measure(proposal_, state, surface);
    }

    void accept(std::size_t surface) override {
        factors_[surface] = proposal_;
        inverses_[surface] = proposal_.solve(Eigen::MatrixXd::Identity(problem_.sites(), problem_.sites()));
    }

private:
    const Problem& problem_;
    std::vector<Factor> factors_;
    std::vector<Eigen::MatrixXd> inverses_;
    Factor proposal_;
};

}  // namespace

std::unique_ptr<SurfaceStep> make_dense_step(const Problem& problem, const Hyper& hyper) {
    return std::make_unique<DenseStep>(problem, hyper);
}

}  // namespace bsps
