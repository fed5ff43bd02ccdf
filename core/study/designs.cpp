#include "core/study/designs.h"

#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/model/kernel.h"

namespace bsps {
namespace {

constexpr std::size_t training_rows = 300;

std::vector<double> draw_field(const std::vector<Point>& places, double range, Random& random) {
    Eigen::VectorXd noise(places.size());
    for (double& entry : noise) entry = random.normal();
    const Eigen::VectorXd field =
        checked(dense_correlation(places, range).llt(), "the covariance of all sites").matrixL() * noise;
    return {field.begin(), field.end()};
}

/// Sites, and the covariates of which the first two are correlated spatial fields.
Simulation lay_out(std::size_t test_rows, std::size_t covariates, Random& random) {
    Simulation result;
    Frame& frame = result.frame;
    for (std::size_t i = 0; i < training_rows + test_rows; ++i) {
        frame.east.push_back(2 * random.uniform() - 1);
        frame.north.push_back(2 * random.uniform() - 1);
        frame.places.push_back({frame.east[i], frame.north[i], 0});
        (i < training_rows ? result.training : result.test).push_back(i);
    }
    frame.variables.resize(covariates);
    const std::vector<double>& first = frame.variables[0].values = draw_field(frame.places, 0.5, random);
    frame.variables[1].values = draw_field(frame.places, 0.5, random);
    constexpr double dependence = 0.2;
    for (std::size_t i = 0; i < first.size(); ++i) {
        frame.variables[1].values[i] =
            dependence * first[i] + std::sqrt(1 - square(dependence)) * frame.variables[1].values[i];
        for (std::size_t k = 2; k < covariates; ++k) frame.variables[k].values.push_back(random.normal());
    }
    return result;
}

}  // namespace

Sample Simulation::sample(const Frame& covariates, const Rows& rows) const {
    return {&covariates,
            families::gaussian(),
            rows,
            select(response, rows),
            std::vector<double>(rows.size()),
            std::vector<double>(rows.size(), 1)};
}

Simulation simulate_two_regions(Random& random) {
    Simulation result = lay_out(200, 2, random);
    const std::vector<double> effect = draw_field(result.frame.places, 0.3, random);
    for (std::size_t i = 0; i < effect.size(); ++i) {
        const double x1 = result.frame.variables[0].values[i];
        const double x2 = result.frame.variables[1].values[i];
        result.response.push_back(0.3 * effect[i] + (result.frame.east[i] <= 0 ? x1 - x2 * x2 / 2 : x1 * x1 + x2 * x2) +
                                  random.normal());
    }
    return result;
}

Simulation simulate_comparison(std::size_t scenario, std::size_t covariates, Random& random) {
    Simulation result = lay_out(100, covariates, random);
    const Frame& frame = result.frame;
    const std::vector<double> effect = draw_field(frame.places, 0.3, random);
    for (std::size_t i = 0; i < effect.size(); ++i) {
        const auto x = [&](std::size_t k) { return frame.variables[k - 1].values[i]; };
        const double signal =
            scenario == 1
                ? effect[i] + square(x(3)) * std::exp(-0.3 * (square(frame.east[i]) + square(frame.north[i]))) +
                      frame.north[i] * std::sin(2 * x(2))
                : 2 * effect[i] + std::sin(std::numbers::pi * x(1) * x(2)) / 2 + square(x(3) - 0.5) + x(4) / 2 +
                      x(5) / 4;
        result.response.push_back(signal + 0.7 * random.normal());
    }
    return result;
}

}  // namespace bsps
