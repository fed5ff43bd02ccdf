#include "core/prediction/overlap.h"

namespace bsps {
namespace {

/// The posterior mean and variance of a standard normal that enters the link as `link + spread * it`.
struct Effect {
    double mean;
    double variance;
};

Effect continuous_effect(double residual, double spread, double noise, double tail) {
    const double total = spread * spread + noise;
    // Student noise scales the factors and the noise together; this is that scale's posterior mean.
    const double widening = tail > 0 ? (tail - 2 + residual * residual / total) / (tail - 1) : 1;
    return {spread * residual / total, widening * noise / total};
}

/// By quadrature about the mode, since a large count can pin the effect far into its tail.
Effect discrete_effect(Family family, const TrainingRow& row, double link, double spread, double dispersion) {
    double mode = 0;
    double precision = 1;
    for (int step = 0; step < 30; ++step) {
        const Loss here = family->fitted_loss(row.response, link + spread * mode, dispersion);
        precision = 1 + spread * spread * row.weight * here.curvature;
        const double move = (-spread * row.weight * here.slope - mode) / precision;
        mode += move / (1 + std::abs(move * spread));
        if (std::abs(move) < 1e-3) break;
    }
    const auto log_density = [&](double u) {
        return -row.weight * family->fitted_loss(row.response, link + spread * u, dispersion).value - u * u / 2;
    };
    const double peak = log_density(mode);
    double mass = 0;
    double first = 0;
    double second = 0;
    for (const QuadratureNode& node : normal_quadrature()) {
        if (node.weight < 1e-6) continue;
        const double offset = node.position / std::sqrt(precision);
        const double weight = node.weight * std::exp(log_density(mode + offset) - peak + square(node.position) / 2);
        mass += weight;
        first += weight * offset;
        second += weight * offset * offset;
    }
    return {mode + first / mass, second / mass - square(first / mass)};
}

}  // namespace

double factor_correlation(const Kriger& kriger, const LocalPosterior& local, const TrainingRow& row, std::size_t first,
                          std::size_t second) {
    if (!(row.forecasts.variances[first] > 0 && row.forecasts.variances[second] > 0)) return missing;
    const Posterior& posterior = kriger.posterior();
    const double centre = posterior.model.scaling.centre;
    const bool continuous = posterior.model.family->additive;
    const std::vector<std::size_t> draws = spread_indices(posterior.hyper.size(), continuous ? 256 : 64);
    const double mean_noise =
        local.predict({row.forecasts.means, std::vector<double>(row.forecasts.means.size())}).noise_variance;
    // In units of their prior sds, the factors are standard normal except along the one direction that the response
    // sees. The law of total covariance then averages over the draws.
    std::array<double, 2> mean{};
    std::array<double, 2> squares{};
    double product = 0;
    for (const std::size_t s : draws) {
        const Hyper& hyper = posterior.hyper[s];
        double link = centre + local.draw(0, s) + row.log_exposure;
        double spread = 1e-300;
        for (std::size_t j = 0; j < row.forecasts.means.size(); ++j) {
            link += local.draw(j + 1, s) * (row.forecasts.means[j] - centre);
            spread += square(local.draw(j + 1, s)) * row.forecasts.variances[j];
        }
        spread = std::sqrt(spread);
        const double noise = mean_noise * hyper.noise() / kriger.mean_hyper().noise();
        const Effect effect = continuous ? continuous_effect(row.response - link, spread, noise, hyper.tail())
                                         : discrete_effect(posterior.model.family, row, link, spread, hyper.noise());
        const double unseen = continuous ? effect.variance * (spread * spread + noise) / noise : 1;
        const double along = effect.variance + square(effect.mean) - unseen;
        const std::array direction{local.draw(first + 1, s) * std::sqrt(row.forecasts.variances[first]) / spread,
                                   local.draw(second + 1, s) * std::sqrt(row.forecasts.variances[second]) / spread};
        for (std::size_t k = 0; k < 2; ++k) {
            mean[k] += direction[k] * effect.mean / draws.size();
            squares[k] += (unseen + square(direction[k]) * along) / draws.size();
        }
        product += direction[0] * direction[1] * along / draws.size();
    }
    return (product - mean[0] * mean[1]) / std::sqrt((squares[0] - square(mean[0])) * (squares[1] - square(mean[1])));
}

}  // namespace bsps
