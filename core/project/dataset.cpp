#include "core/project/dataset.h"

#include <algorithm>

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
    if (std::exchange(roles[row], Role::skipped) == Role::skipped) return;
    reason_of_row[row] = std::ranges::find(reasons, reason) - reasons.begin();
    if (reason_of_row[row] == reasons.size()) reasons.push_back(reason);
}

Observations Dataset::observations(const std::vector<std::size_t>& chosen) const {
    Observations result{family, select(places, chosen), {}, select(log_exposure, chosen), {}};
    result.response.reserve(chosen.size());
    for (const std::size_t row : chosen) result.response.push_back(modelled(row));
    for (const Forecasts& candidate : candidates) result.candidates.push_back(candidate.subset(chosen));
    return result;
}

}  // namespace bsps
