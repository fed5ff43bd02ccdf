#include "core/inference/roughness.h"

#include <Eigen/Cholesky>

#include <array>

#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/model/kernel.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr int neighbours = 8;
constexpr std::size_t most_targets = 8000;
/// Even noise is tried at these shares of the pilot's mean noise.
constexpr std::array even_shares{1.0, 0.25, 0.0625};
constexpr int reweightings = 3;
/// Local noise and heavy tails give the better intervals, which is worth this share of the squared error.
constexpr double tolerated_loss = 0.05;
constexpr double standard_errors = 2;

using Vector = Eigen::Vector<double, neighbours>;
using Matrix = Eigen::Matrix<double, neighbours, neighbours>;

/// Of the mean of a site's rows.
struct Site {
    double value = 0;
    double noise = 0;
    double even_noise = 0;
};

std::vector<Site> site_means(const Problem& problem, const Hyper& pilot, std::span<const double> values,
                             std::span<const double> noise) {
    double mean_excess = 0;
    for (std::size_t row = 0; row < problem.rows(); ++row) mean_excess += problem.excess(row);
    mean_excess /= problem.rows();
    const double centre = mean(values);
    std::vector<Site> sites(problem.sites());
    for (std::size_t row = 0; row < problem.rows(); ++row) {
        const std::size_t i = problem.site_of_row[row];
        const double rows = problem.first_row[i + 1] - problem.first_row[i];
        sites[i].value += (values[row] - centre) / rows;
        sites[i].noise += noise[row] / square(rows);
        sites[i].even_noise += (noise[row] + pilot.local_noise() * (mean_excess - problem.excess(row))) / square(rows);
    }
    return sites;
}

Vector solve(Matrix covariance, const Vector& noise, const Vector& values) {
    covariance.diagonal() += noise;
    return covariance.llt().solve(values);
}

/// Student noise is normal noise whose variance grows with the row's own residual.
Vector solve_with_tails(const Matrix& covariance, const Vector& noise, const Vector& values, double tail) {
    Vector current = noise;
    Vector solution = solve(covariance, current, values);
    for (int round = 0; round < reweightings && tail > 0; ++round) {
        current = ((tail - 2) * noise + current.cwiseProduct(solution).cwiseAbs2()) / tail;
        solution = solve(covariance, current, values);
    }
    return solution;
}

}  // namespace

bool takes_roughness_for_noise(const Problem& problem, const Hyper& pilot, std::span<const double> values,
                               std::span<const double> noise, const Job& job) {
    const std::vector<Point>& places = problem.process.graph.sites;
    if (places.size() <= neighbours) return false;
    const std::vector<Site> sites = site_means(problem, pilot, values, noise);
    const PointIndex index(places);
    const std::vector<std::size_t> targets = spread_indices(places.size(), most_targets);
    Eigen::ArrayXd own(targets.size());
    Eigen::ArrayXXd even(targets.size(), even_shares.size());
    parallel_blocks(targets.size(), 256, [&](std::size_t begin, std::size_t end) {
        job.check();
        std::array<std::uint32_t, neighbours + 1> found{};  // the site itself comes first
        std::array<double, neighbours + 1> squared{};
        std::array<Point, neighbours + 1> nearby{};
        for (std::size_t t = begin; t < end; ++t) {
            index.nearest(places[targets[t]], found, squared);
            for (std::size_t k = 0; k < found.size(); ++k) nearby[k] = places[found[k]];
            const Eigen::MatrixXd joint =
                pilot.variance(0) * dense_correlation(nearby, pilot.range(0), problem.process.kernel);
            const Matrix covariance = joint.bottomRightCorner<neighbours, neighbours>();
            const auto of_neighbours = [&](double Site::*field) -> Vector {
                return Vector::NullaryExpr([&](Eigen::Index k) { return sites[found[k + 1]].*field; });
            };
            const auto error = [&](const Vector& solution) {
                return square(sites[found[0]].value - joint.col(0).tail<neighbours>().dot(solution));
            };
            const Vector known = of_neighbours(&Site::value);
            own[t] = error(solve_with_tails(covariance, of_neighbours(&Site::noise), known, pilot.tail()));
            for (std::size_t s = 0; s < even_shares.size(); ++s)
                even(t, s) = error(solve(covariance, even_shares[s] * of_neighbours(&Site::even_noise), known));
        }
    });
    Eigen::Index best = 0;
    const double least = even.colwise().mean().minCoeff(&best);
    const Eigen::ArrayXd gaps = own - even.col(best);
    const double standard_error = std::sqrt((gaps - gaps.mean()).square().sum()) / gaps.size();
    // Otherwise the gain is only that of a smaller noise, which the fit will find for itself.
    const bool unevenness_harms = own.mean() > even.col(0).mean();
    return unevenness_harms && gaps.mean() > std::max(tolerated_loss * least, standard_errors * standard_error);
}

}  // namespace bsps
