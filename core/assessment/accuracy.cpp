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

/// The level, and then contrasts whose residuals are uncorrelated. A contrast between two candidates that err alike is
/// far less noisy than the others, and can show finer detail.
Eigen::MatrixXd components_of(const Eigen::MatrixXd& residuals) {
    const Eigen::Index count = residuals.cols();
    const Eigen::MatrixXd level = Eigen::MatrixXd::Constant(count, count, 1.0 / count);
    const Eigen::MatrixXd contrasts = residuals - residuals * level;
    const Eigen::MatrixXd scatter = contrasts.transpose() * contrasts;
    // The level is given an eigenvalue below all others, so that it comes first.
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(scatter - (1 + scatter.trace()) * level);
    return checked(solver, "the candidates' errors").eigenvectors();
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

void Accuracy::smooth_biases(const Smoother& smoother, const OwnErrors& errors, const Rows& rows) {
    constexpr std::size_t fewest_steps = 4;
    const Eigen::ArrayXXd misses = misses_at(errors, rows);
    const double least = least_square(misses);
    Eigen::MatrixXd residuals = misses;
    parallel_each(biases_.size(), [&](std::size_t j) {
        const double typical = std::sqrt(misses.col(j).square().mean() + least);
        Smoother::Fit fit = smoother.start(misses.col(j).mean(), typical / 2);
        residuals.col(j).array() -= fit.coefficients[0];
        double moved = infinity;
        for (std::size_t step = 0;
             step < most_smoothing_steps && (step < fewest_steps || moved > settled_step * typical); ++step) {
            moved = smoother.improve(fit, residuals.col(j));
            residuals.col(j) = misses.col(j) - smoother.values_of(fit);
        }
        // Without the second term, a bias that is all of the error would leave no σ².
        const double scatter = residuals.col(j).squaredNorm() / rows.size() + square(0.01 * typical);
        biases_[j] = {flattened(fit.coefficients), flattened(fit.covariance), scatter};
    });
    const Eigen::MatrixXd products = residuals.transpose().lazyProduct(residuals) / rows.size();
    for (std::size_t j = 0; j < biases_.size(); ++j) {
        for (std::size_t k = 0; k < biases_.size(); ++k)
            biases_[j].correlations.push_back(products(j, k) / std::sqrt(biases_[j].scatter * biases_[k].scatter));
    }
}

/// The square of a bias is its posterior mean, which includes its variance.
void Accuracy::find_biases(const Dataset& data, std::size_t row, Local& local) const {
    basis_.evaluate(data.places[row], values_at(data.weight_covariates, row), local.terms);
    for (std::vector<double>* values : {&local.biases, &local.logs, &local.doubts, &local.variances})
        values->resize(biases_.size());
    for (std::size_t j = 0; j < biases_.size(); ++j) {
        const double bias = local.biases[j] = local.terms.dot(biases_[j].coefficients);
        const double bias_variance = std::max(local.terms.form(biases_[j].covariance, basis_.size()), 0.0);
        const double whole = biases_[j].scatter + square(bias) + bias_variance;
        local.logs[j] = std::log(whole / biases_[j].scatter);
        local.doubts[j] = 2 * bias * std::sqrt(bias_variance) / whole;
    }
}

void Accuracy::smooth_squares(const Smoother& smoother, const OwnErrors& errors, const Rows& rows, const Job& job) {
    const std::size_t count = components_.size();
    const Eigen::ArrayXXd misses = misses_at(errors, rows);
    Eigen::ArrayXXd squares = misses.square() + least_square(misses);
    parallel_blocks(rows.size(), 1024, [&](std::size_t begin, std::size_t end) {
        Local local;
        for (std::size_t i = begin; i < end; ++i) {
            find_biases(errors.data(), rows[i], local);
            for (std::size_t j = 0; j < count; ++j) squares(i, j) /= std::exp(local.logs[j]);
        }
    });
    const Eigen::RowVectorXd overall = squares.colwise().mean();
    const Eigen::MatrixXd loadings = components_of(squares.rowwise() / overall.array() - 1);
    const Eigen::RowVectorXd constants = overall.array().log().matrix() * loadings;
    std::vector<Smoother::Fit> fits;
    for (const double constant : constants) fits.push_back(smoother.start(constant, log_error_sd));
    Eigen::MatrixXd values = constants.replicate(rows.size(), 1);
    const auto residuals_now = [&]() -> Eigen::MatrixXd {
        return (squares * (-values * loadings.transpose()).array().exp() - 1).matrix() * loadings;
    };
    std::vector<double> moved(count, infinity);
    for (std::size_t step = 0; step < most_smoothing_steps && std::ranges::max(moved) > settled_step; ++step) {
        job.check();
        const Eigen::MatrixXd residuals = residuals_now();
        parallel_each(count, [&](std::size_t c) {
            moved[c] = smoother.improve(fits[c], residuals.col(c), longest_log_step);
            values.col(c) = smoother.values_of(fits[c]);
        });
    }
    const Eigen::MatrixXd residuals = residuals_now();
    parallel_each(count, [&](std::size_t c) {
        components_[c] = {flattened(loadings.col(c)), flattened(fits[c].coefficients), flattened(fits[c].covariance),
                          flattened(smoother.robust_covariance(fits[c], residuals.col(c)))};
    });
}

/// The product of the chances against each other candidate. They are correlated positively, so it is a lower bound
/// (Slepian, 1962).
double Accuracy::probability_of(std::size_t best, Local& local) const {
    const std::size_t count = components_.size();
    if (!is_fair_) return 1.0 / count;
    for (std::size_t c = 1; c < count; ++c)
        local.variances[c] = std::max(local.terms.form(components_[c].covariance, basis_.size()),
                                      local.terms.form(components_[c].robust_covariance, basis_.size()));
    double probability = 1;
    for (std::size_t j = 0; j < count; ++j) {
        if (j == best) continue;
        double gap_variance = square(local.doubts[j]) + square(local.doubts[best]) -
                              2 * biases_[best].correlations[j] * local.doubts[j] * local.doubts[best];
        for (std::size_t c = 1; c < count; ++c)
            gap_variance += square(components_[c].loadings[j] - components_[c].loadings[best]) * local.variances[c];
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
