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
    }
}

const char* Dataset::fault(std::size_t row) const {
    if (log_response && observed[row] <= 0)
        return "{}: {} has no logarithm. Correct it, or do without the log transform.";
    return trials.empty() ? family->fault(observed[row]) : nullptr;
}

Observations Dataset::observations(const std::vector<std::size_t>& chosen) const {
    Observations result{family, select(places, chosen), {}, select(log_exposure, chosen), {}};
    result.logged = log_response;
    result.response.reserve(chosen.size());
    for (const std::size_t row : chosen) result.response.push_back(modelled(row));
    result.weight = family->row_weights(result.response, trials_at(chosen));
    for (const Forecasts& candidate : candidates) result.candidates.push_back(candidate.subset(chosen));
    if (censored.empty() || std::ranges::all_of(chosen, [&](std::size_t row) { return censored[row].side == 0; }))
        return result;
    result.censored = select(censored, chosen);
    for (Censored& row : result.censored) row.limit = log_response && row.side != 0 ? std::log(row.limit) : row.limit;
    return result;
}

}  // namespace bsps
