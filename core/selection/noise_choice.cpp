#include "core/selection/noise_choice.h"

#include "core/base/text.h"
#include "core/inference/vb/approximation.h"

namespace bsps {
namespace {

constexpr std::size_t fold_count = 5;
constexpr std::size_t enough_sites = 2000;
/// Robust noise gives the better intervals, which is worth this share of the squared error.
constexpr double tolerated_loss = 0.05;
/// An amount's squared residuals may sum to this many times their variances under the likelihood.
constexpr double tolerated_misfit = 2;

}  // namespace

/// Sites are in max-min order, so every fifth makes a fold that is spread evenly over the map.
std::vector<double> cross_validation_errors(Problem problem, const Job& job) {
    Observations& data = problem.data;
    data.weight.resize(problem.rows());
    std::vector<double> errors;
    for (std::size_t fold = 0; fold < fold_count && errors.size() < enough_sites; ++fold) {
        for (std::size_t row = 0; row < problem.rows(); ++row)
            data.weight[row] = problem.site_of_row[row] % fold_count == fold ? 0 : 1;
        Approximation without(problem, pilot_seed, job);
        without.climb(false, job);
        for (std::size_t site = fold; site < problem.sites(); site += fold_count) {
            double& sum = errors.emplace_back();
            for (std::size_t row = problem.first_row[site]; row < problem.first_row[site + 1]; ++row)
                sum += square(data.response[row] - problem.link(without.centre().draw, row));
        }
    }
    return errors;
}

/// The threshold is one standard error of the paired differences (Breiman et al., 1984), and at least the tolerated
/// loss.
Decision compare_noise(const std::vector<double>& robust_errors, const std::vector<double>& plain_errors) {
    const double plain = std::max(mean(plain_errors), 1e-300);
    std::vector<double> gaps(plain_errors.size());
    for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = (robust_errors[i] - plain_errors[i]) / plain;
    const double loss = mean(gaps);
    const double threshold = std::max(tolerated_loss, std::sqrt(variance(gaps) / gaps.size()));
    if (loss > threshold)
        return {"noise", loss, threshold, "plain",
                say("In cross-validation, heavy tails and an uneven variance raise the squared error by {}. So the "
                    "noise is normal, and all rows count alike for the weights.",
                    percent(loss))};
    return {"noise", loss, threshold, "robust",
            say("In cross-validation, heavy tails and an uneven variance predict about as well as plain noise, or "
                "better, so the model has them.")};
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
                say("A few amounts lie much farther out than the family allows. So the fit is by quasi-likelihood: "
                    "each row counts as {} of one, and all have one dispersion.",
                    readable(1 / misfit, 2))};
    return {"noise", misfit, tolerated_misfit, "likelihood",
            say("The amounts scatter about as the family allows, so the fit uses its full likelihood.")};
}

}  // namespace bsps
