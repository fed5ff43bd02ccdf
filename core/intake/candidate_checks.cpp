#include "core/intake/candidate_checks.h"

#include "core/base/text.h"

#include <Eigen/Cholesky>
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

using RowList = std::vector<std::size_t>;

constexpr std::size_t most_rows = 50'000;
constexpr std::size_t fewest_test_rows = 30;
/// The distance from the 10th to the 90th percentile of a normal variable, in sds.
constexpr double decile_width = 2.56;
constexpr double redundant_correlation = 0.998;

/// A candidate's guess on the scale on which the response is modelled.
double guess(const Dataset& data, std::size_t candidate, std::size_t row) {
    return data.family->link.inverse(data.candidates[candidate].mean[row] + data.log_exposure[row]);
}

double squared_error(const Dataset& data, std::size_t candidate, const RowList& rows) {
    double sum = 0;
    for (const std::size_t row : rows) sum += square(guess(data, candidate, row) - data.modelled(row));
    return sum / rows.size();
}

/// The lowest squared error that these rows leave plausible.
double least_error(const Dataset& data, std::size_t candidate, const RowList& rows) {
    std::vector<double> errors;
    errors.reserve(rows.size());
    for (const std::size_t row : rows) errors.push_back(square(guess(data, candidate, row) - data.modelled(row)));
    return mean(errors) - 2 * std::sqrt(variance(errors) / rows.size());
}

/// Compares where a candidate lies (`gap`) and how widely it varies (`ratio`) with the response, in the response's sds,
/// by quantiles so that a few wild predictions do not count. A poor model in the right units is still near the mean,
/// and varies less than the response. A probability cannot stray, so it is not checked.
void check_units(Dataset& data, std::size_t j, const RowList& rows) {
    std::vector<double> response;
    std::vector<double> guesses;
    for (const std::size_t row : rows) {
        response.push_back(data.modelled(row));
        guesses.push_back(guess(data, j, row));
    }
    const double sd = std::sqrt(variance(response));
    const double gap = std::abs(quantile(guesses, 0.5) - mean(response)) / sd;
    const double ratio = (quantile(guesses, 0.9) - quantile(guesses, 0.1)) / (decile_width * sd);
    constexpr double far = 3;
    constexpr double off_centre = 1;
    constexpr double other_scale = 10;
    constexpr double hopeless = 100;
    if (data.link().probability || !(gap > far || ratio > other_scale || (gap > off_centre && ratio < 1 / other_scale)))
        return;
    const std::string message = say(
        "The candidate \"{}\" seems to be in other units than the response: on the model's scale it is typically {}, "
        "and the response {}. {}",
        data.names[j], readable(quantile(guesses, 0.5)), readable(mean(response)),
        data.link().scales.empty() ? "Convert it, for example from price to log price."
                                   : "Say whether it is on the log scale (:scale=log or :scale=response).");
    if (gap > hopeless || ratio > hopeless) throw InputError(message);
    data.warnings.push_back({Warning::mis_scaled_candidate, message});
}

/// Such as the probability of the other class, which is the first column that many classifiers give.
void check_direction(Dataset& data, std::size_t j, const RowList& rows) {
    const auto likeness = [&](const RowList& some) {
        std::vector<double> response;
        for (const std::size_t row : some) response.push_back(data.modelled(row) / std::exp(data.log_exposure[row]));
        return correlation(select(data.candidates[j].mean, some), response);
    };
    if (!(likeness(rows) < -std::max(0.25, 4 / std::sqrt(rows.size())))) return;
    // A model that is right in one region may well be backwards in the rest.
    const RowList order = select(rows, z_curve_order(select(data.places, rows)));
    const auto rises_in = [&](std::size_t quarter) {
        return likeness(
                   {order.begin() + quarter * order.size() / 4, order.begin() + (quarter + 1) * order.size() / 4}) > 0;
    };
    if (std::ranges::none_of(indices(4), rises_in))
        notify(data.warnings, Warning::reversed_candidate, "The candidate \"{}\" falls where the response rises. {}",
               data.names[j],
               data.family->classes
                   ? "It may give the probability of the other class, or the wrong value may count as 1 (--positive)."
                   : "Check its sign and its column.");
}

/// A model that has seen its rows is an honest one plus a share of each row's own error. Regressing the response on all
/// candidates recovers more of that error by stretching it and subtracting the honest ones, which among honest
/// candidates never pays. Returns the candidate for which it does, if any.
std::optional<std::size_t> stretched_candidate(const Dataset& data, const RowList& known, const RowList& rows) {
    constexpr double least_stretch = 1.1;
    constexpr double least_subtracted = 0.1;
    constexpr double most_error_left = 0.85;
    if (known.size() < 2 || rows.size() < 10 * known.size()) return std::nullopt;
    Eigen::MatrixXd guesses(rows.size(), known.size());
    Eigen::VectorXd response(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        response[i] = data.modelled(rows[i]);
        for (std::size_t k = 0; k < known.size(); ++k) guesses(i, k) = guess(data, known[k], rows[i]);
    }
    guesses.rowwise() -= guesses.colwise().mean().eval();
    response.array() -= response.mean();
    const Eigen::MatrixXd gram = guesses.transpose() * guesses;
    const Eigen::VectorXd cross = guesses.transpose() * response;
    const Eigen::VectorXd slopes = gram.ldlt().solve(cross);
    Eigen::Index best = 0;
    const double alone =
        response.squaredNorm() - (cross.array().square() / gram.diagonal().array().max(1e-300)).maxCoeff(&best);
    const double together = response.squaredNorm() - slopes.dot(cross);
    // Each further slope takes 1 / n of the error by chance alone.
    const bool pays = together < (most_error_left - 3.0 * known.size() / rows.size()) * alone;
    const bool stretched = slopes[best] > least_stretch && slopes[best] - slopes.sum() > least_subtracted;
    return pays && stretched ? std::optional(known[best]) : std::nullopt;
}

/// Being good is no sign of having seen the rows. These are: being stretched as above; being all but exact; doing much
/// worse on held-out rows (`optimism` is that error over the training error); and, unless the user vouches for it or
/// held-out rows clear it, doing far better than its own stated variance. Held-out rows may be harder for all, and all
/// may overstate their variances, so the last two count only beyond what the other candidates show.
void check_honesty(const std::vector<CandidateSpec>& specs, Dataset& data, const RowList& training,
                   const RowList& test) {
    constexpr double all_but_exact = 1e-4;
    constexpr double share_of_claim = 0.4;
    constexpr double ahead_of_others = 0.6;
    constexpr double slight_optimism = 1.3;
    constexpr double clear_optimism = 1.6;
    RowList known = indices(specs.size());
    std::erase_if(known, [&](std::size_t j) { return !specs[j].model.empty(); });
    std::vector<double> response;
    for (const std::size_t row : training) response.push_back(data.modelled(row));
    std::vector<double> errors(specs.size());
    std::vector<double> optimism(specs.size(), missing);
    std::vector<double> of_claim(specs.size(), missing);
    for (const std::size_t j : known) {
        errors[j] = squared_error(data, j, training);
        if (test.size() >= fewest_test_rows) optimism[j] = squared_error(data, j, test) / errors[j];
        if (data.family->additive) of_claim[j] = errors[j] / mean(select(data.candidates[j].variance, training));
    }

    const std::optional<std::size_t> stretched = stretched_candidate(data, known, training);
    for (const std::size_t j : known) {
        const auto least_other = [&](const std::vector<double>& values) {
            double least = missing;
            for (const std::size_t k : known) least = k == j ? least : std::fmin(least, values[k]);
            return least;
        };
        // No model errs by more than the response varies, so a claim beyond that is only a loose one.
        const bool beats_own_claim = specs[j].fitted == Provenance::unknown &&
                                     std::max(of_claim[j], errors[j] / variance(response)) <
                                         share_of_claim * std::fmin(least_other(of_claim), 1) &&
                                     !(errors[j] > ahead_of_others * least_other(errors)) &&
                                     !(optimism[j] < slight_optimism);
        const bool fails_on_test =
            test.size() >= fewest_test_rows &&
            least_error(data, j, test) > clear_optimism * errors[j] * std::fmax(least_other(optimism), 1);
        const bool stated = specs[j].fitted == Provenance::in_sample;
        if (stated || stretched == j || errors[j] <= all_but_exact * variance(response) || fails_on_test ||
            beats_own_claim) {
            data.warnings.push_back(
                {Warning::in_sample_candidate,
                 say(stated ? "The candidate \"{}\" has seen the training rows. It will get too much weight, and any "
                              "score on rows that it has seen is flattered. Give its out-of-fold predictions instead."
                            : "The candidate \"{}\" fits the training rows as if it had seen them. It will get too "
                              "much weight, and any score on rows that it has seen is flattered. Give its out-of-fold "
                              "predictions instead.",
                     data.names[j])});
        }
    }
}

/// The data fix only the sum of the weights of two collinear candidates, and a constant is collinear with the
/// intercept.
void check_redundancy(Dataset& data, const RowList& rows) {
    std::vector<std::vector<double>> values;
    values.reserve(data.candidates.size());
    for (const Forecasts& candidate : data.candidates) values.push_back(select(candidate.mean, rows));
    for (std::size_t j = 0; j < values.size(); ++j) {
        if (quantile(values[j], 0) == quantile(values[j], 1)) {
            notify(data.warnings, Warning::redundant_candidate,
                   "The candidate \"{}\" is constant, so its weight cannot be told apart from the intercept.",
                   data.names[j]);
            continue;
        }
        for (std::size_t k = 0; k < j; ++k) {
            if (!(std::abs(correlation(values[j], values[k])) > redundant_correlation)) continue;
            notify(data.warnings, Warning::redundant_candidate,
                   "The candidates \"{}\" and \"{}\" are nearly the same, so their weights cannot be told apart; only "
                   "their sum means much.",
                   data.names[k], data.names[j]);
            break;
        }
    }
}

RowList thinned(const RowList& rows) {
    return select(rows, spread_indices(rows.size(), most_rows));
}

}  // namespace

void check_candidates(const std::vector<CandidateSpec>& specs, Dataset& data) {
    const RowList training = thinned(data.rows_with(Role::train));
    for (std::size_t j = 0; j < data.names.size(); ++j) {
        check_units(data, j, training);
        check_direction(data, j, training);
    }
    check_honesty(specs, data, training, thinned(data.rows_with(Role::test)));
    check_redundancy(data, training);
}

}  // namespace bsps
