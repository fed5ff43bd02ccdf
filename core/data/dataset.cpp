#include "core/data/dataset.h"

#include <algorithm>

#include "core/base/assign.h"

namespace bsps {

Dataset Dataset::at(Crs crs, std::vector<double> x, std::vector<double> y, std::vector<Point> places) {
    Dataset data{.crs = std::move(crs), .x = std::move(x), .y = std::move(y), .places = std::move(places)};
    data.observed.assign(data.rows(), missing);
    data.log_exposure.assign(data.rows(), 0);
    data.roles.assign(data.rows(), Role::fresh);
    data.reason_of_row.assign(data.rows(), 0);
    return data;
}

std::vector<std::size_t> Dataset::rows_with(Role role) const {
    std::vector<std::size_t> result = indices(rows());
    std::erase_if(result, [&](std::size_t row) { return roles[row] != role; });
    return result;
}

std::vector<std::size_t> Dataset::usable_rows() const {
    std::vector<std::size_t> result = indices(rows());
    std::erase_if(result, [&](std::size_t row) { return roles[row] == Role::skipped; });
    return result;
}

void Dataset::skip(std::size_t row, const std::string& reason) {
    if (!assign_if_changed(roles[row], Role::skipped)) return;
    reason_of_row[row] = std::ranges::find(reasons, reason) - reasons.begin();
    if (reason_of_row[row] == reasons.size()) reasons.push_back(reason);
}

std::string Dataset::note(std::size_t row) const {
    if (roles[row] == Role::skipped) return reasons[reason_of_row[row]];
    if (std::ranges::count(outlying_rows, row) > 0) return "left out as outlying";
    if (censored.empty() || censored[row].side == 0) return "";
    return censored[row].side < 0 ? "below the observed limit" : "above the observed limit";
}

void Dataset::fill_stand_ins() {
    if (censored.empty()) return;
    for (std::size_t row = 0; row < rows(); ++row) observed[row] = given(row);
    const std::vector<std::size_t> training = rows_with(Role::train);
    const bool positive = quantile(select(observed, training), 0) > 0;
    const Observations known = observations(training);
    if (known.censored.empty()) return;
    const Scaling normal = censored_normal(known.response, known.censored);
    for (std::size_t row = 0; row < rows() && normal.scale > 0; ++row) {
        if (censored[row].side == 0) continue;
        const double value = mean_beyond({censored[row].side, modelled(row)}, normal.centre, normal.scale);
        // A normal curve puts the low end of a skewed amount below zero.
        observed[row] =
            log_response ? std::exp(value) : std::max(value, positive ? censored[row].limit / 2 : -infinity);
        if (bounds) observed[row] = std::clamp(observed[row], bounds->low, bounds->high);
    }
}

const char* Dataset::fault(std::size_t row) const {
    if (log_response && observed[row] <= 0)
        return "{}: {} has no logarithm. Correct it, or do without the log transform.";
    if (bounds && (given(row) < bounds->low || given(row) > bounds->high))
        return "{}: {} lies outside the bounds of the response. Correct it, or the bounds (--bounds).";
    return trials.empty() ? family->fault(observed[row]) : nullptr;
}

Observations Dataset::observations(const std::vector<std::size_t>& chosen) const {
    Observations result{family, select(places, chosen), {}, select(log_exposure, chosen), {}};
    result.logged = log_response;
    result.weight_covariates = subset(weight_covariates, chosen);
    result.response.reserve(chosen.size());
    for (const std::size_t row : chosen) result.response.push_back(modelled(row));
    result.weight = family->row_weights(result.response, trials_at(chosen));
    for (const Forecasts& candidate : candidates) result.candidates.push_back(candidate.subset(chosen));
    for (std::size_t k = 0; k < chosen.size() && !error_sd.empty(); ++k)
        result.error_variance.push_back(error_variance(chosen[k], result.response[k]));
    std::vector<Censored> limits = censored.empty() ? std::vector<Censored>(chosen.size()) : select(censored, chosen);
    for (std::size_t k = 0; k < chosen.size() && bounds; ++k) {
        if (limits[k].side != 0) continue;
        if (observed[chosen[k]] >= bounds->high) limits[k] = {1, bounds->high};
        // An amount has zeros of its own.
        if (observed[chosen[k]] <= bounds->low && (family->loggable || bounds->low > 0)) limits[k] = {-1, bounds->low};
    }
    if (std::ranges::all_of(limits, [](const Censored& row) { return row.side == 0; })) return result;
    for (Censored& row : limits) row.limit = log_response && row.side != 0 ? std::log(row.limit) : row.limit;
    result.censored = std::move(limits);
    return result;
}

/// In logs, that of a lognormal with the same coefficient of variation.
double Dataset::error_variance(std::size_t row, double modelled_value) const {
    if (error_sd.empty()) return 0;
    return log_response ? std::log1p(square(error_sd[row] / std::exp(modelled_value))) : square(error_sd[row]);
}

}  // namespace bsps
