#include "core/intake/candidate_checks.h"

#include "core/base/text.h"
#include "core/intake/provenance.h"
#include "core/spatial/site_graph.h"

namespace bsps {
namespace {

using RowList = std::vector<std::size_t>;

constexpr std::size_t most_rows = 50'000;
/// The distance from the 10th to the 90th percentile of a normal variable, in sds.
constexpr double decile_width = 2.56;
constexpr double redundant_correlation = 0.998;

/// Compares where a candidate lies (`gap`) and how widely it varies (`ratio`) with the response, in the response's sds,
/// by quantiles so that a few wild predictions do not count. A poor model in the right units is still near the mean,
/// and varies less than the response. A probability cannot stray, so it is not checked.
void check_units(Dataset& data, std::size_t j, const RowList& rows) {
    std::vector<double> response;
    std::vector<double> guesses;
    for (const std::size_t row : rows) {
        response.push_back(data.modelled(row));
        guesses.push_back(data.guess(j, row));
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

/// Expected counts that allow for the exposure already would be multiplied by it twice.
void check_exposure(Dataset& data, std::size_t j, const RowList& rows) {
    double as_rates = 0;
    double as_counts = 0;
    for (const std::size_t row : rows) {
        const double link = data.candidates[j].mean[row];
        as_rates += data.family->deviance(data.observed[row], link + data.log_exposure[row]);
        as_counts += data.family->deviance(data.observed[row], link);
    }
    if (as_counts < as_rates / 2)
        notify(data.warnings, Warning::mis_scaled_candidate,
               "The candidate \"{}\" seems to allow for the exposure already, which is then applied twice. Give it as "
               "rates per unit of exposure.",
               data.names[j]);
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
        if (data.family->exposure) check_exposure(data, j, training);
        check_units(data, j, training);
        check_direction(data, j, training);
    }
    check_provenance(specs, training, thinned(data.rows_with(Role::test)), data);
    check_redundancy(data, training);
}

}  // namespace bsps
