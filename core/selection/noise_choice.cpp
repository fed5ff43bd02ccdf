#include "core/selection/noise_choice.h"

#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/inference/vb/approximation.h"

namespace bsps {
namespace {

constexpr std::size_t fold_count = 5;
constexpr std::size_t enough_sites = 2000;
/// Robust noise gives the better intervals, which is worth this share of the squared error.
constexpr double tolerated_loss = 0.05;
/// An amount's squared residuals may sum to this many times their variances under the likelihood.
constexpr double tolerated_misfit = 2;

std::vector<double> sums_by_site(const Problem& problem, const LeftOutErrors& errors) {
    std::vector<double> sums;
    for (std::size_t i = 0; i < errors.rows.size(); ++i) {
        if (errors.rows[i] == problem.first_row[problem.site_of_row[errors.rows[i]]]) sums.push_back(0);
        sums.back() += errors.squares[i];
    }
    return sums;
}

}  // namespace

/// Sites are in max-min order, so every fifth makes a fold that is spread evenly over the map.
LeftOutErrors cross_validate(Problem problem, const Job& job) {
    Observations& data = problem.data;
    data.weight.resize(problem.rows(), 1);
    const std::vector<double> powers = data.weight;
    LeftOutErrors errors;
    for (std::size_t fold = 0, sites = 0; fold < fold_count && sites < enough_sites; ++fold) {
        for (std::size_t row = 0; row < problem.rows(); ++row)
            data.weight[row] = problem.site_of_row[row] % fold_count == fold ? 0 : powers[row];
        Approximation without(problem, pilot_seed, job);
        without.climb(false, job);
        for (std::size_t site = fold; site < problem.sites(); site += fold_count, ++sites) {
            for (std::size_t row = problem.first_row[site]; row < problem.first_row[site + 1]; ++row) {
                errors.rows.push_back(row);
                errors.squares.push_back(square(data.response[row] - problem.link(without.centre().draw, row)));
            }
        }
    }
    return errors;
}

/// The threshold is one standard error of the paired differences (Breiman et al., 1984), and at least the tolerated
/// loss.
Decision compare_noise(const Problem& problem, const LeftOutErrors& robust, const LeftOutErrors& plain) {
    const std::vector<double> of_plain = sums_by_site(problem, plain);
    const double typical = std::max(mean(of_plain), 1e-300);
    std::vector<double> gaps = sums_by_site(problem, robust);
    for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = (gaps[i] - of_plain[i]) / typical;
    const double loss = mean(gaps);
    const double threshold = std::max(tolerated_loss, std::sqrt(variance(gaps) / gaps.size()));
    if (loss > threshold)
        return {"noise", loss, threshold, "plain",
                "In cross-validation, heavy tails and an uneven variance raise the squared error. So the noise is "
                "normal, and all rows count alike for the weights."};
    return {"noise", loss, threshold, "robust",
            "In cross-validation, heavy tails and an uneven variance predict about as well as plain noise, or "
            "better, so the model has them."};
}

/// By Fisher scoring. With the variance d = exp(θ′x), a normal error e has the score x (e² / d − 1) / 2 and the
/// information x x′ / 2.
Hyper dispersion_pattern(const Problem& problem, const LeftOutErrors& errors) {
    using Vector = Eigen::Matrix<double, feature_count + 1, 1>;
    constexpr int rounds = 30;
    const Priors& priors = problem.model.priors;
    Vector coefficients = Vector::Unit(feature_count) * std::log(mean(errors.squares));
    for (int round = 0; round < rounds; ++round) {
        Vector score = Vector::Zero();
        Eigen::Matrix<double, feature_count + 1, feature_count + 1> information = score.asDiagonal();
        for (std::size_t i = 0; i < errors.rows.size(); ++i) {
            Vector x = Vector::Ones();
            for (std::size_t k = 0; k < feature_count; ++k)
                x[k] = priors.slope(k).is_free() ? problem.features[k][errors.rows[i]] : 0;
            score += x * (errors.squares[i] / std::exp(coefficients.dot(x)) - 1) / 2;
            information += x * x.transpose() / 2;
        }
        for (std::size_t k = 0; k < feature_count; ++k) {
            const double precision = priors.slope(k).is_free() ? 1 / square(priors.slope(k).b) : 1;
            score[k] += precision * (priors.slope(k).a - coefficients[k]);
            information(k, k) += precision;
        }
        const Vector step = checked(information.llt(), "the features of the dispersion").solve(score);
        coefficients += step / std::max(1.0, 2 * step.norm());  // a few huge errors would make it overshoot
    }
    Hyper pattern = Hyper::for_surfaces(problem.surfaces());
    for (std::size_t k = 0; k < feature_count; ++k) pattern.slope(k) = coefficients[k];
    pattern.noise() = std::exp(coefficients[feature_count]);
    return pattern;
}

/// The statistic is Pearson's, as a ratio of sums, so that the rows which hold the squared error decide it.
Decision check_tails(const Problem& problem) {
    double squares = 0;
    double variances = 0;
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        if (!problem.data.censored.empty() && problem.data.censored[row].side != 0) continue;
        const Prediction link{.location = problem.link(problem.start, row) + problem.site_effect(problem.start, row),
                              .dispersion = problem.start.hyper.noise()};
        const Prediction fitted = problem.data.family->observed(link, {});
        squares += square(problem.data.response[row] - problem.data.family->link_of_nothing - fitted.location);
        variances += fitted.variance();
    }
    const double misfit = squares / variances;
    if (misfit > tolerated_misfit)
        return {"noise", misfit, tolerated_misfit, "quasi_likelihood",
                "A few amounts lie much farther out than the family allows. So the fit is by quasi-likelihood: each "
                "row counts for less, and all have one dispersion."};
    return {"noise", misfit, tolerated_misfit, "likelihood",
            "The amounts scatter about as the family allows, so the fit uses its full likelihood."};
}

}  // namespace bsps
