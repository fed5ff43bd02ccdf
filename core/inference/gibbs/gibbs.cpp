#include "core/inference/gibbs/gibbs.h"

#include <algorithm>
#include <deque>

#include "core/base/error.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/inference/gibbs/surface_step.h"
#include "core/inference/vb/approximation.h"

namespace bsps {
namespace {

/// Sweeps that a continued chain takes to recover its factors and proposal widths, which are not saved.
constexpr std::size_t resuming_sweeps = 100;

class GibbsChain {
public:
    GibbsChain(const Problem& problem, Random random, const Draw& start)
        : problem_(problem), random_(random), widths_(problem.surfaces(), 0.5) {
        state_.hyper = start.hyper;
        state_.surfaces.resize(problem.surfaces(), problem.sites());
        state_.factors.resize(problem.surfaces(), problem.rows());
        state_.precision.resize(problem.rows());
        state_.pull.resize(problem.rows());
        for (std::size_t j = 0; j < problem.surfaces(); ++j) {
            for (std::size_t i = 0; i < problem.sites(); ++i) {
                state_.surfaces(j, i) = start.surfaces[i * problem.surfaces() + j];
            }
            for (std::size_t row = 0; row < problem.rows(); ++row) state_.factors(j, row) = problem.mean(j, row);
        }
        step_ = (problem.process.graph.dense ? make_dense_step : make_neighbour_step)(problem, state_.hyper);
    }

    /// `adaptation` is how fast the proposal widths may change; it must be 0 once draws are kept.
    void sweep(double adaptation, const Job& job) {
        for (std::size_t row = 0; row < problem_.rows(); ++row) update_row(row);
        step_->draw_surfaces(state_, random_, job);
        if (!state_.surfaces.allFinite())
            refuse("The numbers overflow under the paper's priors. Use the default ones.");
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
            job.check();
            const Roughness roughness = step_->roughness(state_, j);
            draw_variance(problem_.model.priors.variance(j), problem_.sites(), roughness.quadratic,
                          state_.hyper.variance(j));
            draw_range(j, roughness, adaptation);
        }
        double squares = 0;
        for (std::size_t row = 0; row < problem_.rows(); ++row)
            squares += square(problem_.data.response[row] - link(row));
        draw_variance(problem_.model.priors.noise(), problem_.rows(), squares, state_.hyper.noise());
    }

    void read(Draw& draw) const {
        draw.hyper = state_.hyper;
        draw.surfaces.assign(state_.surfaces.data(), state_.surfaces.data() + state_.surfaces.size());
    }

private:
    double link(std::size_t row) const {
        return state_.factors.col(row).dot(state_.surfaces.col(problem_.site_of_row[row]));
    }

    void update_row(std::size_t row) {
        double whole = link(row);
        const auto [precision, pull] =
            problem_.data.family->augment(problem_.data.response[row], whole, state_.hyper, random_);
        state_.precision[row] = precision;
        state_.pull[row] = pull;
        for (std::size_t j = 1; j < problem_.surfaces(); ++j) {
            const double weight = state_.surfaces(j, problem_.site_of_row[row]);
            whole -= weight * state_.factors(j, row);
            state_.factors(j, row) = draw_factor(problem_.data.candidates[j - 1], row,
                                                 weight * (pull - precision * whole), precision * weight * weight);
            whole += weight * state_.factors(j, row);
        }
    }

    /// From the candidate's forecast times exp(pull * f - precision * f² / 2).
    double draw_factor(const Forecasts& forecasts, std::size_t row, double pull, double precision) {
        const std::size_t count = forecasts.particles_per_row();
        if (count == 0) {
            const double shrink = 1 / (1 + precision * forecasts.variance[row]);
            return shrink * (forecasts.mean[row] + pull * forecasts.variance[row]) +
                   std::sqrt(shrink * forecasts.variance[row]) * random_.normal();
        }
        const float* particles = &forecasts.particles[row * count];
        chances_.resize(count);
        for (std::size_t p = 0; p < count; ++p) chances_[p] = particles[p] * (pull - precision * particles[p] / 2);
        const double highest = std::ranges::max(chances_);
        double total = 0;
        for (double& chance : chances_) chance = total += std::exp(static_cast<float>(chance - highest));
        return particles[std::ranges::lower_bound(chances_, total * random_.uniform()) - chances_.begin()];
    }

    void draw_variance(const Prior& prior, std::size_t count, double squares, double& value) {
        if (prior.is_free()) value = (prior.b + squares / 2) / random_.gamma(prior.a + count / 2.0);
    }

    void draw_range(std::size_t j, const Roughness& current, double adaptation) {
        const Prior& prior = problem_.model.priors.range(j);
        if (!prior.is_free()) return;
        const double position = prior.position_of(state_.hyper.range(j));
        const Prior::Value next = prior.at(position + widths_[j] * random_.normal());
        const Roughness proposed = step_->propose(state_, j, next.value);
        const double log_ratio = next.log_density - prior.at(position).log_density -
                                 (proposed.log_determinant - current.log_determinant) / 2 -
                                 (proposed.quadratic - current.quadratic) / (2 * state_.hyper.variance(j));
        const bool accepted = -random_.exponential() < log_ratio;
        if (accepted) {
            state_.hyper.range(j) = next.value;
            step_->accept(j);
        }
        widths_[j] = std::min(5.0, widths_[j] * std::exp(adaptation * ((accepted ? 1 : 0) - 0.4)));
    }

    const Problem& problem_;
    Random random_;
    GibbsState state_;
    std::unique_ptr<SurfaceStep> step_;
    std::vector<double> widths_;
    std::vector<double> chances_;
};

/// From flat surfaces this sampler takes many thousand sweeps to arrive, so chains start at draws from the variational
/// fit. Their hyperparameters are scattered, so that R-hat can tell whether the chains meet.
std::vector<Draw> starting_draws(const Problem& problem, const EngineOptions& options, const Job& job) {
    Approximation approximation(problem, options.seed, job);
    approximation.fit(3, job);
    Random random(options.seed, Stream::approximation, 1);
    Density& density = approximation.density(0);
    std::vector<Draw> draws(options.chains);
    for (Draw& draw : draws) {
        Position position{{}, positions_of(problem.model.priors, approximation.centre().draw.hyper)};
        for (double& entry : position.hyper) entry += 0.2 * random.normal();
        density.draw_field(random, position.field);
        Position gradient;
        density.evaluate(position, gradient, false);
        density.read(draw, nullptr);
    }
    return draws;
}

class GibbsSampler final : public Sampler {
public:
    GibbsSampler(const Problem& problem, const EngineOptions& options, const Posterior* earlier)
        : problem_(problem),
          options_(options),
          earlier_(earlier),
          warmup_(earlier != nullptr ? resuming_sweeps : options.warmup.value_or(default_gibbs_warmup)) {}

    void warm_up(const Job& job) override {
        const std::vector<Draw> starts =
            earlier_ != nullptr ? std::vector<Draw>() : starting_draws(problem_, options_, job);
        for (std::size_t c = 0; c < options_.chains; ++c) {
            chains_.emplace_back(problem_, Random(options_.seed, Stream::chain, chain_stream(c, earlier_)),
                                 earlier_ != nullptr ? earlier_->chains[c].last : starts[c]);
        }
        constexpr std::size_t batch = 10;
        for (std::size_t done = 0; done < warmup_; done += batch) {
            job.report("Warming up", static_cast<double>(done) / warmup_);
            parallel_each(chains_.size(), [&](std::size_t c) {
                for (std::size_t i = done; i < std::min(warmup_, done + batch); ++i)
                    chains_[c].sweep(2 / std::sqrt(i + 10.0), job);
            });
        }
    }

    bool advance(std::size_t chain, Draw& draw, const Job& job) override {
        chains_[chain].sweep(0, job);
        chains_[chain].read(draw);
        return false;
    }

private:
    const Problem& problem_;
    EngineOptions options_;
    const Posterior* earlier_;
    std::size_t warmup_;
    std::deque<GibbsChain> chains_;
};

}  // namespace

std::unique_ptr<Sampler> make_gibbs_sampler(const Problem& problem, const EngineOptions& options,
                                            const Posterior* earlier) {
    return std::make_unique<GibbsSampler>(problem, options, earlier);
}

}  // namespace bsps
