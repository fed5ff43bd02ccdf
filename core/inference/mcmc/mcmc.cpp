#include "core/inference/mcmc/mcmc.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <deque>

#include "core/base/checks.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/inference/mcmc/hamiltonian.h"
#include "core/inference/vb/approximation.h"

namespace bsps {
namespace {

constexpr std::size_t default_warmup = 50;
/// Yes and no say so little about the intercept's range that the start is about twice too long, and slow to be
/// forgotten.
constexpr std::size_t classes_warmup = 90;
constexpr std::size_t small_map_warmup = 120;
/// Of the variational fit that the chains start from. More would only follow its bias.
constexpr std::size_t stages_after_pilot = 2;
constexpr std::size_t stages_without_pilot = 5;
constexpr std::size_t settling_moves = 12;
/// Where the windows of the warm-up end. After each but the last, the whitening and the mass are refitted, if it
/// was long enough to tell them.
constexpr std::array window_ends{0.15, 0.4, 0.75, 1.0};
constexpr std::size_t shortest_telling_window = 10;

/// The hyperparameters' positions and gradients over one window, one column a draw.
struct Window {
    Eigen::MatrixXd positions;
    Eigen::MatrixXd gradients;
};

/// The gradients' covariance gives each direction's width with all else held, which limits the step. The positions'
/// covariance gives the width to be crossed. The mass takes their geometric mean.
Eigen::MatrixXd hyper_scale(const Eigen::MatrixXd& curvature, const Window& window) {
    const Eigen::Index size = curvature.rows();
    if (size == 0) return {};
    const double draws = window.positions.cols();
    const double prior_draws = size + 5;
    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size, size);
    const Eigen::MatrixXd information =
        (prior_draws * curvature + window.gradients * window.gradients.transpose()) / (prior_draws + draws);
    const Eigen::LLT<Eigen::MatrixXd> factor(information);
    checked(factor, "the sampler's mass matrix");
    Eigen::MatrixXd spread = identity;
    if (draws > 0) {
        const Eigen::MatrixXd centred =
            factor.matrixU() * (window.positions.colwise() - window.positions.rowwise().mean());
        spread = (prior_draws * identity + centred * centred.transpose()) / (prior_draws + draws);
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(spread);
    checked(solver, "the sampler's mass matrix");
    const Eigen::VectorXd widths = solver.eigenvalues().cwiseMax(1.0).array().pow(0.25);
    return factor.matrixU().solve(solver.eigenvectors() * widths.asDiagonal());
}

class McmcSampler final : public Sampler {
public:
    McmcSampler(const Problem& problem, const EngineOptions& options, const Posterior* earlier)
        : problem_(problem), options_(options), earlier_(earlier) {}

    void warm_up(const Job& job) override {
        start(stages_after_pilot, job);
        settle(settling_moves, job);
        run_windows(job);
    }

    bool retune(bool diverged, const Job& job) override {
        run_windows(job);
        if (diverged) step_factor_ /= 2;
        tuning_.step *= step_factor_;
        return true;
    }

    std::unique_ptr<Approximation> approximate(std::size_t total, const Job& job) && {
        const std::size_t first = total / 3;
        start(0, job);
        settle(settling_moves / 2, job);
        refit(run_window(0, first, total, job), job);
        approximation_->finish_at(mean_of(run_window(first, total, total, job)), job);
        return std::move(approximation_);
    }

    bool advance(std::size_t chain, Draw& draw, const Job& job) override {
        const Transition transition = chains_[chain].move(tuning_, job, true);
        chains_[chain].state().read(draw, &chains_[chain].random());
        return transition.diverged;
    }

private:
    void start(std::size_t stages, const Job& job) {
        approximation_ = std::make_unique<Approximation>(problem_, options_.seed, job);
        if (problem_.start.surfaces.empty()) stages = stages_without_pilot;
        if (stages > 0) approximation_->fit(stages, job);
        if (stages > 0 && !is_small_map(problem_)) approximation_->shorten_range(job);
        approximation_->inflate_variance(job);
        if (earlier_ != nullptr) approximation_->move_to(earlier_->mean_hyper(), job);
        const Eigen::MatrixXd curvature = approximation_->hyper_curvature(job);
        tuning_.hyper_scale = hyper_scale(curvature, {curvature.leftCols(0), curvature.leftCols(0)});
        tuning_.step = std::min(0.25, std::pow(problem_.sites(), -0.25));
        const Whitening& whitening = approximation_->whitening();
        for (std::size_t c = 0; c < options_.chains; ++c) {
            Density& density = c < 2 ? approximation_->density(c) : more_densities_.emplace_back(whitening);
            HamiltonianChain& chain =
                chains_.emplace_back(density, Random(options_.seed, Stream::chain, chain_stream(c, earlier_)));
            Position position;
            approximation_->scatter(tuning_.hyper_scale, chain.random(), position);
            chain.place(std::move(position));
            if (earlier_ != nullptr)
                chain.place(whitening.position_of({earlier_->chains[c].last, chain.state().latent().row_effects}));
        }
    }

    /// A draw from the approximation is too rough in places. Left free, the variances would collapse to smooth it, so
    /// the surfaces first shed that energy with the hyperparameters held.
    void settle(std::size_t moves, const Job& job) {
        parallel_each(chains_.size(), [&](std::size_t c) {
            Tuning held{tuning_.step, {}, 0 * tuning_.hyper_scale, 0.3};
            for (std::size_t accepted = 0, tried = 0; accepted < moves && tried < 5 * moves; ++tried) {
                if (chains_[c].move(held, job).acceptance > 0.5) {
                    ++accepted;
                } else {
                    held.step *= 0.7;
                }
            }
        });
    }

    void run_windows(const Job& job) {
        const std::size_t large_map_warmup = problem_.data.family->classes ? classes_warmup : default_warmup;
        const std::size_t total =
            options_.warmup.value_or(is_small_map(problem_) ? small_map_warmup : large_map_warmup);
        std::size_t done = 0;
        for (const double share : window_ends) {
            const auto end = static_cast<std::size_t>(share * total);
            const Window window = run_window(done, end, total, job);
            if (end < total && end - done >= shortest_telling_window) refit(window, job);
            done = end;
        }
        job.log(say("The warm-up of {} iterations settled on a step of {}.", total, readable(tuning_.step)));
    }

    Window run_window(std::size_t begin, std::size_t end, std::size_t total, const Job& job) {
        const Eigen::Index size = tuning_.hyper_scale.rows();
        const std::size_t skipped = (end - begin) / (begin == 0 ? 2 : 10);
        const std::size_t used = end - begin - skipped;
        Window window{Eigen::MatrixXd(size, used * chains_.size()), Eigen::MatrixXd(size, used * chains_.size())};
        std::vector<double> log_steps(chains_.size());
        parallel_each(chains_.size(), [&](std::size_t c) {
            HamiltonianChain& chain = chains_[c];
            StepTuner tuner(tuning_.step);
            Tuning own = tuning_;
            for (std::size_t i = begin; i < end; ++i) {
                if (c == 0) job.report("Warming up", static_cast<double>(i) / total);
                own.step = tuner.step();
                own.reach = begin == 0 ? 0.5 : 0.8;
                tuner.learn(chain.move(own, job).acceptance);
                if (i < begin + skipped) continue;
                const std::size_t column = c * used + i - begin - skipped;
                window.positions.col(column) = Eigen::Map<const Eigen::VectorXd>(chain.position().hyper.data(), size);
                window.gradients.col(column) = Eigen::Map<const Eigen::VectorXd>(chain.gradient().hyper.data(), size);
            }
            log_steps[c] = std::log(tuner.settled());
        });
        tuning_.step = std::exp(mean(log_steps));
        return window;
    }

    void refit_mass(Window window, const Hyper& reference, const Job& job) {
        const Reparameterisation& reparameterisation = tuning_.reparameterisation =
            Reparameterisation(problem_.model.priors, window.positions);
        for (Eigen::Index draw = 0; draw < window.positions.cols(); ++draw) {
            window.positions.col(draw) = reparameterisation.coordinates(window.positions.col(draw));
            window.gradients.col(draw) =
                reparameterisation.pull_back(window.positions.col(draw), window.gradients.col(draw));
        }
        const std::vector<double> positions = positions_of(problem_.model.priors, reference);
        const Eigen::VectorXd centre =
            reparameterisation.coordinates(Eigen::Map<const Eigen::VectorXd>(positions.data(), positions.size()));
        Eigen::MatrixXd curvature = approximation_->hyper_curvature(job);
        for (int side = 0; side < 2; ++side) {
            for (Eigen::Index k = 0; k < curvature.cols(); ++k)
                curvature.col(k) = reparameterisation.pull_back(centre, curvature.col(k), false);
            curvature.transposeInPlace();
        }
        tuning_.hyper_scale = hyper_scale(curvature, window);
    }

    Hyper mean_of(const Window& window) const {
        Hyper result = Hyper::like(problem_.model.priors);
        for (const auto& column : window.positions.colwise()) {
            const Hyper drawn =
                hyper_at(problem_.model.priors, {column.data(), static_cast<std::size_t>(column.size())});
            for (std::size_t i = 0; i < drawn.values.size(); ++i)
                result.values[i] += drawn.values[i] / window.positions.cols();
        }
        return result;
    }

    Hyper centre_of(const Window& window) const {
        const Eigen::VectorXd centre = window.positions.rowwise().mean();
        Hyper reference = hyper_at(problem_.model.priors, {centre.data(), static_cast<std::size_t>(centre.size())});
        // A variance near zero has a long tail in its log. The whitening matters on the other side, so average it as
        // is.
        const Hyper plain = mean_of(window);
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) reference.variance(j) = plain.variance(j);
        for (std::size_t i = plain.term_position(0, 0); i < plain.term_position(plain.covariates, 0); ++i)
            reference.values[i] = plain.values[i];
        return reference;
    }

    void refit(const Window& window, const Job& job) {
        std::vector<Latent> states;
        states.reserve(chains_.size());
        for (HamiltonianChain& chain : chains_) states.push_back(chain.state().latent());
        const Hyper reference = centre_of(window);
        approximation_->move_to(reference, job);
        refit_mass(window, reference, job);
        parallel_each(chains_.size(),
                      [&](std::size_t c) { chains_[c].place(approximation_->whitening().position_of(states[c])); });
    }

    const Problem& problem_;
    EngineOptions options_;
    const Posterior* earlier_;
    std::unique_ptr<Approximation> approximation_;
    std::deque<Density> more_densities_;
    std::deque<HamiltonianChain> chains_;
    Tuning tuning_;
    double step_factor_ = 1;  ///< A step that suits the bulk of the posterior can be too long for its narrow parts.
};

}  // namespace

std::unique_ptr<Sampler> make_mcmc_sampler(const Problem& problem, const EngineOptions& options,
                                           const Posterior* earlier) {
    return std::make_unique<McmcSampler>(problem, options, earlier);
}

std::unique_ptr<Approximation> approximate_after_warm_up(const Problem& problem, std::size_t iterations,
                                                         std::uint64_t seed, const Job& job) {
    return McmcSampler(problem, {.seed = seed}, nullptr).approximate(iterations, job);
}

}  // namespace bsps
