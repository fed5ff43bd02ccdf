#include "core/intake/gaps.h"

#include "core/base/text.h"

namespace bsps {
namespace {

/// By row, the mean of how far the other candidates lie from their own means. Missing where none has a value.
std::vector<double> anomalies_of_others(std::size_t own, const std::vector<GapFiller>& fillers, const Dataset& data,
                                        const std::vector<std::size_t>& rows) {
    std::vector<double> result;
    result.reserve(rows.size());
    std::vector<double> anomalies(fillers.size());
    for (const std::size_t row : rows) {
        for (std::size_t j = 0; j < fillers.size(); ++j) {
            const double value = data.candidates[j].mean[row];
            anomalies[j] = j == own || !std::isfinite(value) ? missing : value - fillers[j].mean;
        }
        result.push_back(mean(anomalies));
    }
    return result;
}

std::vector<double> finite_values(const Forecasts& candidate, const std::vector<std::size_t>& rows) {
    std::vector<double> values = select(candidate.mean, rows);
    std::ranges::replace_if(
        values, [](double value) { return !std::isfinite(value); }, missing);
    return values;
}

std::vector<GapFiller> learn_fillers(const Recipe& recipe, const Dataset& data) {
    const std::vector<std::size_t> rows = data.usable_rows();
    std::vector<GapFiller> fillers(data.candidates.size());
    for (std::size_t j = 0; j < fillers.size(); ++j) {
        if (!recipe.candidates[j].model.empty()) continue;
        const std::vector<double> values = finite_values(data.candidates[j], rows);
        if (std::isnan(variance(values))) refuse("The candidate \"{}\" has no values at the rows.", data.names[j]);
        const double sd = std::sqrt(variance(values));
        // Products that never overlap are taken to say the same.
        fillers[j] = {
            mean(values), sd, quantile(values, 0), 1, sd, quantile(select(data.candidates[j].variance, rows), 0.5)};
    }
    for (std::size_t j = 0; j < fillers.size(); ++j) {
        std::vector<double> own = finite_values(data.candidates[j], rows);
        std::vector<double> others = anomalies_of_others(j, fillers, data, rows);
        std::vector<std::size_t> both = indices(rows.size());
        std::erase_if(both, [&](std::size_t k) { return std::isnan(own[k] + others[k]); });
        own = select(own, both);
        others = select(others, both);
        const double likeness = correlation(own, others);
        if (both.size() < 10 || !std::isfinite(likeness)) continue;
        fillers[j].slope = likeness * std::sqrt(variance(own) / variance(others));
        fillers[j].residual_sd = std::sqrt(variance(own) * std::max(1 - square(likeness), 0.0));
    }
    return fillers;
}

}  // namespace

void fill_gaps(Recipe& recipe, Dataset& data) {
    if (recipe.gap_fillers.empty()) recipe.gap_fillers = learn_fillers(recipe, data);
    const std::size_t count = data.candidates.size();
    std::vector<std::vector<std::size_t>> gaps(count);
    std::vector<std::vector<double>> anomalies(count);
    for (std::size_t j = 0; j < count; ++j) {
        if (!recipe.candidates[j].model.empty()) continue;
        gaps[j] = data.usable_rows();
        std::erase_if(gaps[j], [&](std::size_t row) { return !std::isnan(data.candidates[j].mean[row]); });
        anomalies[j] = anomalies_of_others(j, recipe.gap_fillers, data, gaps[j]);
    }
    data.filled_sd.assign(count, {});
    for (std::size_t j = 0; j < count; ++j) {
        if (gaps[j].empty()) continue;
        const GapFiller& filler = recipe.gap_fillers[j];
        Forecasts& candidate = data.candidates[j];
        data.filled_sd[j].resize(data.rows());
        for (std::size_t k = 0; k < gaps[j].size(); ++k) {
            const std::size_t row = gaps[j][k];
            const bool alone = std::isnan(anomalies[j][k]);
            candidate.mean[row] = std::max(filler.mean + (alone ? 0 : filler.slope * anomalies[j][k]), filler.least);
            candidate.variance[row] = filler.variance;
            data.filled_sd[j][row] =
                std::max<float>(alone ? filler.sd : filler.residual_sd, std::numeric_limits<float>::min());
            const std::size_t draws = candidate.particles_per_row();
            std::fill_n(candidate.particles.begin() + row * draws, draws, candidate.mean[row]);
        }
        notify(data.warnings, Warning::missing_products,
               "The candidate \"{}\" has no value in {}. There it is guessed from the other candidates, or is its own "
               "mean.",
               data.names[j], counted(gaps[j].size(), "{} row", "{} rows"));
    }
}

}  // namespace bsps
