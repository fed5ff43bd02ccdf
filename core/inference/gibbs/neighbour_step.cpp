#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/base/numeric.h"
#include "core/inference/gibbs/surface_step.h"

namespace bsps {
namespace {

class NeighbourStep final : public SurfaceStep {
public:
    NeighbourStep(const Problem& problem, const Hyper& hyper)
        : problem_(problem),
          graph_(problem.process.graph),
          dependants_(problem.sites()),
          current_(problem.surfaces()),
          innovations_(problem.surfaces(), problem.sites()) {
        for (std::uint32_t site = 0; site < problem.sites(); ++site) {
            for (std::uint32_t edge = graph_.first_edge[site]; edge < graph_.first_edge[site + 1]; ++edge) {
                dependants_[graph_.neighbour[edge]].emplace_back(site, edge);
            }
        }
        for (std::size_t j = 0; j < problem.surfaces(); ++j)
            problem.process.interpolate(j, hyper.range(j), current_[j]);
    }

    void draw_surfaces(GibbsState& state, Random& random, const Job& job) override {
        const std::size_t surfaces = problem_.surfaces();
        for (std::size_t i = 0; i < problem_.sites(); ++i) {
            for (std::size_t j = 0; j < surfaces; ++j) innovations_(j, i) = innovation(current_[j], state, j, i);
        }
        Eigen::MatrixXd precision(surfaces, surfaces);
        Eigen::VectorXd change(surfaces);  // first the gradient at the current value, then the move from it
        for (std::size_t i = 0; i < problem_.sites(); ++i) {
            if (i % 4096 == 0) job.check();
            precision.setZero();
            for (std::size_t j = 0; j < surfaces; ++j) {
                const Conditionals& process = current_[j];
                double curvature = 1.0 / process.variance[i];
                double slope = -innovations_(j, i) * curvature;
                for (const auto& [later, edge] : dependants_[i]) {
                    const double scaled = static_cast<double>(process.weight[edge]) / process.variance[later];
                    curvature += scaled * process.weight[edge];
                    slope += scaled * innovations_(j, later);
                }
                precision(j, j) = curvature / state.hyper.variance(j);
                change[j] = slope / state.hyper.variance(j);
            }
            for (std::size_t row = problem_.first_row[i]; row < problem_.first_row[i + 1]; ++row) {
                const auto factors = state.factors.col(row);
                for (std::size_t j = 0; j < surfaces; ++j)
                    precision.col(j) += state.precision[row] * factors[j] * factors;
                change += (state.pull[row] - state.precision[row] * factors.dot(state.surfaces.col(i))) * factors;
            }
            const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(precision);
            checked(factor, "the information about a site's weights");
            factor.matrixL().solveInPlace(change);
            for (double& entry : change) entry += random.normal();
            factor.matrixU().solveInPlace(change);
            state.surfaces.col(i) += change;
            innovations_.col(i) += change;
            for (const auto& [later, edge] : dependants_[i]) {
                for (std::size_t j = 0; j < surfaces; ++j)
                    innovations_(j, later) -= current_[j].weight[edge] * change[j];
            }
        }
    }

    Roughness roughness(const GibbsState& state, std::size_t surface) override {
        return measure(current_[surface], state, surface);
    }

    Roughness propose(const GibbsState& state, std::size_t surface, double range) override {
        problem_.process.interpolate(surface, range, proposal_);
        return measure(proposal_, state, surface);
    }

    void accept(std::size_t surface) override { std::swap(current_[surface], proposal_); }

private:
    double innovation(const Conditionals& process, const GibbsState& state, std::size_t surface,
                      std::size_t site) const {
        const double level = state.hyper.level(surface);
        return process.innovation(graph_, site, [&](std::size_t i) { return state.surfaces(surface, i) - level; });
    }

    Roughness measure(const Conditionals& process, const GibbsState& state, std::size_t surface) const {
        Roughness result{0, 0};
        for (std::size_t i = 0; i < problem_.sites(); ++i) {
            result.log_determinant += std::log(process.variance[i]);
            result.quadratic += square(innovation(process, state, surface, i)) / process.variance[i];
        }
        return result;
    }

    const Problem& problem_;
    const SiteGraph& graph_;
    std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> dependants_;  ///< Later site and edge.
    std::vector<Conditionals> current_;
    Conditionals proposal_;
    Eigen::MatrixXd innovations_;
};

}  // namespace

std::unique_ptr<SurfaceStep> make_neighbour_step(const Problem& problem, const Hyper& hyper) {
    return std::make_unique<NeighbourStep>(problem, hyper);
}

}  // namespace bsps
