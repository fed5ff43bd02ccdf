#include "core/assessment/accuracy.h"

#include <Eigen/Eigenvalues>

#include <atomic>

#include "core/assessment/smoother.h"
#include "core/base/checks.h"
#include "core/base/parallel.h"

namespace bsps {
namespace {

constexpr std::size_t most_smoothed_rows = 20'000;
constexpr std::size_t most_smoothing_steps = 16;
/// Of the log of a mean squared error: the scale of the prior on its variation, and the longest step.
constexpr double log_error_sd = 0.3;
constexpr double longest_log_step = 1.5;
/// A step this small is the last, in that log or as a share of a typical error.
constexpr double settled_step = 0.03;

template <class Values>
std::vector<double> flattened(const Values& values) {
    return {values.data(), values.data() + values.size()};
}

Eigen::MatrixXd eigenvectors_of(const Eigen::MatrixXd& symmetric) {
    return checked(Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(symmetric), "the candidates' errors").eigenvectors();
}

/// The level, and then contrasts whose residuals are uncorrelated. A contrast between two candidates that err alike is
/// far less noisy than the others, and can show finer detail.
Eigen::MatrixXd components_of(const Eigen::MatrixXd& residuals) {
    const Eigen::Index count = residuals.cols();
    const Eigen::MatrixXd level = Eigen::MatrixXd::Constant(count, count, 1.0 / count);
    const Eigen::MatrixXd contrasts = residuals - residuals * level;
    const Eigen::MatrixXd scatter = contrasts.transpose() * contrasts;
    // The level is given an eigenvalue below all others, so that it comes first.
    return eigenvectors_of(scatter - (1 + scatter.trace()) * level);
}

/// By row, then candidate.
Eigen::ArrayXXd misses_at(const OwnErrors& errors, const Rows& rows) {
    Eigen::ArrayXXd misses(rows.size(), errors.data().candidates.size());
    for (Eigen::Index j = 0; j < misses.cols(); ++j) std::ranges::copy(errors.at(j, rows), misses.col(j).begin());
    return misses;
}

/// A candidate may be exactly right over a whole district, as on dry days, and zero has no logarithm.
double least_square(const Eigen::ArrayXXd& misses) {
    return std::max(1e-6 * misses.square().colwise().mean().minCoeff(), 1e-60);
}

}  // namespace

Accuracy::Accuracy(const OwnErrors& errors, const Job& job)
    : Accuracy(errors, errors.sample(most_smoothed_rows), job) {}

Accuracy::Accuracy(const OwnErrors& errors, const Rows& rows, const Job& job)
    : basis_(select(errors.data().places, rows), subset(errors.data().weight_covariates, rows)),
      is_fair_(errors.footing() == Footing::fair),
      components_(errors.data().candidates.size()),
      biases_(components_.size()) {
    const Smoother smoother(basis_, errors.data(), rows, errors.weights_at(rows));
    smooth_biases(smoother, errors, rows);
    smooth_squares(smoother, errors, rows, job);
}

/// The difference between two candidates' errors has none of the response's noise, so their principal components are
/// smoothed, and not each one's own.
void Accuracy::smooth_biases(const Smoother& smoother, const OwnErrors& errors, const Rows& rows) {
    constexpr std::size_t fewest_steps = 4;
    const Eigen::MatrixXd misses = misses_at(errors, rows);
    const double least = least_square(misses);
    const Eigen::MatrixXd centred = misses.rowwise() - misses.colwise().mean();
    const Eigen::MatrixXd loadings = eigenvectors_of(centred.transpose() * centred);
    Eigen::MatrixXd residuals = centred * loadings;
    parallel_each(biases_.size(), [&](std::size_t c) {
        const Eigen::ArrayXd own = misses * loadings.col(c);
        const double typical = std::sqrt(residuals.col(c).squaredNorm() / rows.size() + least);
        Smoother::Fit fit = smoother.start(own.mean(), typical / 2);
        double moved = infinity;
        for (std::size_t step = 0;
             step < most_smoothing_steps && (step < fewest_steps || moved > settled_step * typical); ++step) {
            moved = smoother.improve(fit, residuals.col(c));
            residuals.col(c) = own - smoother.values_of(fit);
        }
        biases_[c] = {flattened(loadings.col(c)),
                      flattened(fit.coefficients),
                      flattened(fit.covariance),
                      {},
                      smoother.detail_of(fit)};
    });
    // Without the second term, a bias that is all of the error would leave no σ².
    const Eigen::RowVectorXd sums =
        (residuals * loadings.transpose()).colwise().squaredNorm() + 1e-4 * misses.colwise().squaredNorm();
    for (const double sum : sums) scatters_.push_back(sum / rows.size() + least);
}

/// The square of a bias is its posterior mean, which includes its variance.
void Accuracy::find_biases(const Dataset& data, std::size_t row, Local& local) const {
    const std::size_t count = biases_.size();
    basis_.evaluate(data.places[row], values_at(data.weight_covariates, row), local.terms);
    for (std::vector<double>* values :
         {&local.biases, &local.logs, &local.slopes, &local.bias_variances, &local.variances})
        values->assign(count, 0);
    for (std::size_t c = 0; c < count; ++c) {
        const double value = local.terms.dot(biases_[c].coefficients);
        local.bias_variances[c] = std::max(local.terms.form(biases_[c].covariance, basis_.size()), 0.0);
        for (std::size_t j = 0; j < count; ++j) local.biases[j] += biases_[c].loadings[j] * value;
    }
    for (std::size_t j = 0; j < count; ++j) {
        double whole = scatters_[j] + square(local.biases[j]);
        for (std::size_t c = 0; c < count; ++c) whole += square(biases_[c].loadings[j]) * local.bias_variances[c];
        local.logs[j] = std::log(whole / scatters_[j]);
        local.slopes[j] = 2 * local.biases[j] / whole;
    }
}

void Accuracy::smooth_squares(const Smoother& smoother, const OwnErrors& errors, const Rows& rows, const Job& job) {
    const std::size_t count = components_.size();
    const Eigen::ArrayXXd misses = misses_at(errors, rows);
    Eigen::ArrayXXd of_bias(rows.size(), count);
    parallel_blocks(rows.size(), 1024, [&](std::size_t begin, std::size_t end) {
        Local local;
        for (std::size_t i = begin; i < end; ++i) {
            find_biases(errors.data(), rows[i], local);
            for (std::size_t j = 0; j < count; ++j) of_bias(i, j) = std::exp(local.logs[j]);
        }
    });
    const Eigen::ArrayXXd squares = (misses.square() + least_square(misses)) / of_bias;
    const Eigen::RowVectorXd overall = squares.colwise().mean();
    const Eigen::MatrixXd loadings = components_of(squares.rowwise() / overall.array() - 1);
    const Eigen::RowVectorXd constants = overall.array().log().matrix() * loadings;
    std::vector<Smoother::Fit> fits;
    for (const double constant : constants) fits.push_back(smoother.start(constant, log_error_sd));
    Eigen::MatrixXd values = constants.replicate(rows.size(), 1);
    const auto residuals_of = [&](const Eigen::ArrayXXd& own) -> Eigen::MatrixXd {
        return (own * (-values * loadings.transpose()).array().exp() - 1).matrix() * loadings;
    };
    std::vector<double> moved(count, infinity);
    for (std::size_t step = 0; step < most_smoothing_steps && std::ranges::max(moved) > settled_step; ++step) {
        job.check();
        const Eigen::MatrixXd residuals = residuals_of(squares);
        parallel_each(count, [&](std::size_t c) {
            moved[c] = smoother.improve(fits[c], residuals.col(c), longest_log_step);
            values.col(c) = smoother.values_of(fits[c]);
        });
    }
    Eigen::ArrayXXd residuals = residuals_of(squares);
    // Where a rare class has not turned up, the residuals are all small, and one such row could reverse the ranking. So
    // their squares are averaged over both classes, by the candidates' mean chance of each.
    if (errors.data().family->classes) {
        const Eigen::ArrayXXd otherwise = residuals_of((1 - misses.abs()).square() / of_bias);
        const Eigen::ArrayXd chance = misses.abs().rowwise().mean();
        residuals = (residuals.square().colwise() * (1 - chance) + otherwise.square().colwise() * chance).sqrt();
    }
    parallel_each(count, [&](std::size_t c) {
        components_[c] = {flattened(loadings.col(c)), flattened(fits[c].coefficients), flattened(fits[c].covariance),
                          flattened(smoother.robust_covariance(fits[c], residuals.col(c))),
                          smoother.detail_of(fits[c])};
    });
}

/// The product of the chances against each other candidate. They are correlated positively, so it is a lower bound
/// (Slepian, 1962).
double Accuracy::probability_of(std::size_t best, Local& local) const {
    const std::size_t count = components_.size();
    if (!is_fair_) return 1.0 / count;
    for (std::size_t c = 1; c < count; ++c)
        local.variances[c] =
            components_[c].detail + std::max(local.terms.form(components_[c].covariance, basis_.size()),
                                             local.terms.form(components_[c].robust_covariance, basis_.size()));
    double probability = 1;
    for (std::size_t j = 0; j < count; ++j) {
        if (j == best) continue;
        double gap_variance = 0;
        for (std::size_t c = 0; c < count; ++c) {
            const Component& bias = biases_[c];
            const double by_bias = local.slopes[j] * bias.loadings[j] - local.slopes[best] * bias.loadings[best];
            gap_variance += square(by_bias) * (local.bias_variances[c] + bias.detail);
            gap_variance += square(components_[c].loadings[j] - components_[c].loadings[best]) * local.variances[c];
        }
        probability *= normal_cdf((local.logs[j] - local.logs[best]) / std::sqrt(gap_variance));
    }
    return std::fmax(probability, 1.0 / count);
}

void Accuracy::fill(const Dataset& data, Results& results, const Job& job) const {
    const std::size_t count = components_.size();
    results.most_accurate = results.most_accurate_probability = std::vector(data.rows(), static_cast<float>(missing));
    results.own_error = results.own_bias = std::vector(count, results.most_accurate);
    std::atomic<std::size_t> done = 0;
    parallel_blocks(data.rows(), 1024, [&](std::size_t begin, std::size_t end) {
        job.report("Comparing the models", static_cast<double>(done += end - begin) / data.rows());
        Local local;
        for (std::size_t row = begin; row < end; ++row) {
            if (data.roles[row] == Role::skipped) continue;
            find_biases(data, row, local);
            for (const Component& component : components_) {
                const double value = local.terms.dot(component.coefficients);
                for (std::size_t j = 0; j < count; ++j) local.logs[j] += component.loadings[j] * value;
            }
            for (std::size_t j = 0; j < count; ++j) {
                const double error = results.own_error[j][row] = std::exp(local.logs[j] / 2);
                // Where the errors are small, η can take them below a bias that is smoothed from farther off.
                results.own_bias[j][row] = std::clamp(local.biases[j], -error, error);
            }
            const std::size_t best = std::ranges::min_element(local.logs) - local.logs.begin();
            results.most_accurate[row] = best;
            results.most_accurate_probability[row] = probability_of(best, local);
        }
    });
}

}  // namespace bsps
