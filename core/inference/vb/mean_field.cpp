#include "core/inference/vb/mean_field.h"

#include "core/base/error.h"
#include "core/base/numeric.h"
#include "core/inference/vb/surface_factor.h"

namespace bsps {
namespace {

constexpr std::size_t most_rounds = 300;

/// The inverse-gamma q of a variance.
struct VarianceFactor {
    Prior prior;
    double shape;
    double scale;

    VarianceFactor(const Prior& own_prior, std::size_t count, double start)
        : prior(own_prior), shape(prior.a + count / 2.0), scale(shape * start) {}
    double precision() const { return shape / scale; }
    void update(double squares) { scale = prior.b + squares / 2; }
    /// Its terms of the bound, with those of the normal variables whose expected squares are given.
    double bound(double squares) const { return -shape * std::log(scale) - precision() * (prior.b + squares / 2); }
};

class MeanField {
public:
    MeanField(const Problem& problem, const Job& job)
        : problem_(problem),
          start_(starting_hyper(problem)),
          knots_(problem.process, problem.process.graph.dense || problem.sites() <= full_covariance_sites, job),
          surfaces_(problem.surfaces(), SurfaceFactor(problem.sites())),
          noise_(problem.model.priors.noise(), problem.rows(), start_.noise()),
          factor_mean_(problem.surfaces(), problem.rows()),
          factor_variance_(Eigen::MatrixXd::Zero(problem.surfaces(), problem.rows())),
          residual_(problem.rows()) {
        // Knots are log-spaced, so a uniform prior on the range gives each a mass in proportion to its range.
        range_prior_ =
            Eigen::Map<const Eigen::VectorXd>(problem.process.grid.knots.data(), problem.process.grid.knots.size());
        range_prior_ /= range_prior_.sum();
        ranges_.assign(problem.surfaces(), range_prior_);
        for (std::size_t row = 0; row < problem.rows(); ++row) residual_[row] = problem.data.response[row];
        for (std::size_t j = 0; j < problem.surfaces(); ++j) {
            variances_.emplace_back(problem.model.priors.variance(j), problem.sites(), start_.variance(j));
            for (std::size_t row = 0; row < problem.rows(); ++row) {
                factor_mean_(j, row) = problem.mean(j, row);
                residual_[row] -= start_.level(j) * factor_mean_(j, row);
            }
        }
    }

    /// One round of updates. Returns the bound.
    double iterate(const Job& job) {
        double bound = 0;
        for (std::size_t j = 1; j < problem_.surfaces(); ++j) bound += update_factors(j);
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
            job.check();
            update_surface(j);
            bound += update_process(j);
        }
        double squares = residual_.squaredNorm();
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
            for (std::size_t row = 0; row < problem_.rows(); ++row) {
                squares += weight_square(j, row) * (square(factor_mean_(j, row)) + factor_variance_(j, row)) -
                           square(weight(j, row) * factor_mean_(j, row));
            }
        }
        noise_.update(squares);
        return bound + noise_.bound(squares);
    }

    Draw draw(Random& random) const {
        Draw result{std::vector<float>(problem_.sites() * problem_.surfaces()), start_};
        for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
            const Eigen::VectorXd values = surfaces_[j].draw(random);
            for (std::size_t i = 0; i < problem_.sites(); ++i)
                result.surfaces[i * problem_.surfaces() + j] = start_.level(j) + values[i];
            result.hyper.variance(j) = variances_[j].scale / random.gamma(variances_[j].shape);
            double remaining = random.uniform();
            for (Eigen::Index k = 0; k < ranges_[j].size() && remaining > 0; ++k) {
                result.hyper.range(j) = problem_.process.grid.knots[k];
                remaining -= ranges_[j][k];
            }
        }
        result.hyper.noise() = noise_.scale / random.gamma(noise_.shape);
        return result;
    }

    void write_moments(Posterior& posterior) const {
        for (std::size_t i = 0; i < problem_.sites(); ++i) {
            for (std::size_t j = 0; j < problem_.surfaces(); ++j) {
                posterior.mean.push_back(start_.level(j) + surfaces_[j].mean()[i]);
                posterior.sd.push_back(std::sqrt(surfaces_[j].variance()[i]));
            }
        }
    }

private:
    double weight(std::size_t j, std::size_t row) const {
        return start_.level(j) + surfaces_[j].mean()[problem_.site_of_row[row]];
    }
    double weight_square(std::size_t j, std::size_t row) const {
        return square(weight(j, row)) + surfaces_[j].variance()[problem_.site_of_row[row]];
    }

    double update_factors(std::size_t j) {
        double bound = 0;
        for (std::size_t row = 0; row < problem_.rows(); ++row) {
            const double forecast = problem_.mean(j, row);
            const double variance = problem_.variance(j, row);
            if (variance == 0) continue;
            const double shrink = 1 / (1 + variance * weight_square(j, row) * noise_.precision());
            residual_[row] += weight(j, row) * factor_mean_(j, row);
            factor_mean_(j, row) =
                shrink * (forecast + variance * weight(j, row) * noise_.precision() * residual_[row]);
            factor_variance_(j, row) = shrink * variance;
            residual_[row] -= weight(j, row) * factor_mean_(j, row);
            bound += (std::log(shrink) - shrink - square(factor_mean_(j, row) - forecast) / variance) / 2;
        }
        return bound;
    }

    void update_surface(std::size_t j) {
        Eigen::VectorXd precision = Eigen::VectorXd::Zero(problem_.sites());
        Eigen::VectorXd linear = precision;
        for (std::size_t row = 0; row < problem_.rows(); ++row) {
            residual_[row] += weight(j, row) * factor_mean_(j, row);
            const double factor_square = square(factor_mean_(j, row)) + factor_variance_(j, row);
            precision[problem_.site_of_row[row]] += noise_.precision() * factor_square;
            linear[problem_.site_of_row[row]] +=
                noise_.precision() * (factor_mean_(j, row) * residual_[row] - factor_square * start_.level(j));
        }
        surfaces_[j].update(knots_, ranges_[j] * variances_[j].precision(), precision, linear);
        for (std::size_t row = 0; row < problem_.rows(); ++row) residual_[row] -= weight(j, row) * factor_mean_(j, row);
    }

    /// Updates the surface's variance and range, and returns all its terms of the bound.
    double update_process(std::size_t j) {
        const Eigen::VectorXd& roughness = surfaces_[j].roughness();
        variances_[j].update(ranges_[j].dot(roughness));
        const Eigen::ArrayXd fixed = range_prior_.array().log() - knots_.log_determinants.array() / 2;
        Eigen::ArrayXd log_mass = fixed - variances_[j].precision() * roughness.array() / 2;
        log_mass -= log_mass.maxCoeff();
        log_mass -= std::log(log_mass.exp().sum());
        ranges_[j] = log_mass.max(-200).exp();
        return surfaces_[j].entropy() + (ranges_[j].array() * (fixed - log_mass)).sum() +
               variances_[j].bound(ranges_[j].dot(roughness));
    }

    const Problem& problem_;
    Hyper start_;
    KnotPrecisions knots_;
    std::vector<SurfaceFactor> surfaces_;
    std::vector<VarianceFactor> variances_;
    Eigen::VectorXd range_prior_;
    std::vector<Eigen::VectorXd> ranges_;
    VarianceFactor noise_;
    Eigen::MatrixXd factor_mean_;
    Eigen::MatrixXd factor_variance_;
    Eigen::VectorXd residual_;
};

}  // namespace

MeanFieldFit fit_mean_field(const Problem& problem, const EngineOptions& options, const Job& job) {
    MeanField state(problem, job);
    MeanFieldFit fit{empty_posterior(problem), {}};
    double gain = infinity;
    while (fit.bounds.size() < most_rounds && gain > 2e-5 * problem.rows()) {
        job.report("Fitting the approximation", static_cast<double>(fit.bounds.size()) / most_rounds);
        const double bound = state.iterate(job);
        if (!std::isfinite(bound)) refuse("The numbers overflow under the paper's priors. Use the default ones.");
        if (!fit.bounds.empty()) gain = bound - fit.bounds.back();
        fit.bounds.push_back(bound);
    }
    Random random(options.seed, Stream::approximation);
    std::vector<Draw> draws(draws_to_keep(problem));
    for (Draw& draw : draws) draw = state.draw(random);
    state.write_moments(fit.posterior);
    fit.posterior.keep(addresses(draws));
    return fit;
}

}  // namespace bsps
