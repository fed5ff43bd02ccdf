#include "core/intake/candidate_checks.h"

#include "core/base/text.h"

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
    const std::string message = fmt::format(
        "The candidate \"{}\" seems to be in other units than the response: on the model's scale it is typically {}, "
        "and the response {}. {}",
        data.names[j], readable(quantile(guesses, 0.5)), readable(mean(response)),
        data.link().scales.empty() ? "Convert it, for example from price to log price."
                                   : "Say whether it is on the log scale (:scale=log or :scale=response).");
    if (gap > hopeless || ratio > hopeless) throw InputError(message);
    data.warnings.push_back({"mis_scaled_candidate", message});
}

/// A model that has seen its rows has a training error that is too low. Three things show it: its own stated variance,
/// its error on held-out rows (`optimism` is that over the training error), and the other candidates. Held-out rows may
/// be harder for all, so optimism counts only beyond the least that another candidate has.
void check_honesty(Dataset& data, const RowList& training, const RowList& test) {
    constexpr double share_of_claim = 0.4;
    constexpr double ahead_of_others = 0.6;
    constexpr double far_ahead_of_others = 0.3;
    constexpr double slight_optimism = 1.3;
    constexpr double some_optimism = 1.5;
    constexpr double clear_optimism = 1.6;
    const std::size_t count = data.names.size();
    std::vector<double> errors(count);
    std::vector<double> optimism(count, missing);
    for (std::size_t j = 0; j < count; ++j) {
        errors[j] = squared_error(data, j, training);
        if (test.size() >= fewest_test_rows) optimism[j] = squared_error(data, j, test) / errors[j];
    }
    for (std::size_t j = 0; j < count; ++j) {
        double best_other = infinity;
        double usual_optimism = infinity;
        for (std::size_t k = 0; k < count; ++k) {
            if (k == j) continue;
            best_other = std::fmin(best_other, errors[k]);
            usual_optimism = std::fmin(usual_optimism, optimism[k]);
        }
        const double claimed = data.family->additive ? mean(select(data.candidates[j].variance, training)) : 0;
        const bool beats_own_claim = errors[j] < share_of_claim * claimed && errors[j] < ahead_of_others * best_other;
        const bool fails_on_test =
            test.size() >= fewest_test_rows &&
            least_error(data, j, test) >
                clear_optimism * errors[j] * (std::isfinite(usual_optimism) ? std::max(usual_optimism, 1.0) : 1);
        // Held-out rows that are predicted as well show that a candidate is simply good.
        const bool too_good =
            std::isfinite(best_other) && errors[j] < far_ahead_of_others * best_other && !(optimism[j] < some_optimism);
        if ((beats_own_claim && !(optimism[j] < slight_optimism)) || fails_on_test || too_good || errors[j] == 0) {
            notify(data.warnings, "in_sample_candidate",
                   "The candidate \"{}\" fits the training rows so well that it has probably seen them. It will get "
                   "too much weight, and the intervals will be too narrow. Give its out-of-fold predictions instead.",
                   data.names[j]);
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
            notify(data.warnings, "redundant_candidate",
                   "The candidate \"{}\" is constant, so its weight cannot be told apart from the intercept.",
                   data.names[j]);
            continue;
        }
        for (std::size_t k = 0; k < j; ++k) {
            if (!(std::abs(correlation(values[j], values[k])) > redundant_correlation)) continue;
            notify(data.warnings, "redundant_candidate",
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

void check_candidates(Dataset& data) {
    const RowList training = thinned(data.rows_with(Role::train));
    for (std::size_t j = 0; j < data.names.size(); ++j) check_units(data, j, training);
    check_honesty(data, training, thinned(data.rows_with(Role::test)));
    check_redundancy(data, training);
}

}  // namespace bsps
