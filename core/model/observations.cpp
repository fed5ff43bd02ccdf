#include "core/model/observations.h"

namespace bsps {

Forecasts Forecasts::subset(const std::vector<std::size_t>& rows) const {
    Forecasts result{select(mean, rows), select(variance, rows), {}};
    const std::size_t count = particles_per_row();
    for (const std::size_t row : rows) {
        const auto first = particles.begin() + row * count;
        result.particles.insert(result.particles.end(), first, first + count);
    }
    return result;
}

RowForecasts& RowForecasts::read(const std::vector<Forecasts>& candidates, std::size_t row) {
    means.clear();
    variances.clear();
    for (const Forecasts& candidate : candidates) {
        means.push_back(candidate.mean[row]);
        variances.push_back(candidate.variance[row]);
    }
    return *this;
}

}  // namespace bsps
