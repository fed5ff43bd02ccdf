#include "core/dates/dated_block.h"

#include <Eigen/Cholesky>

#include <array>

#include "core/base/checks.h"

namespace bsps {
namespace {

/// A reading's variance is at most this many times that of the field there.
constexpr double vaguest = 1000;
/// Rows that say the same would overshoot together if each moved the whole way.
constexpr double damping = 0.6;

/// A normal times one row's likelihood.
struct Tilted {
    double log_mass;
    double mean;
    double variance;
};

/// By the trapezoid rule, on a grid that moves and narrows until the one peak fills it.
Tilted tilt(const Readings& readings, std::size_t row, double mean, double variance, double dispersion) {
    constexpr std::size_t points = 25;
    constexpr double negligible = 12;
    constexpr int most_grids = 12;
    const Observations& data = readings.data;
    const double own_dispersion = dispersion + readings.error_variance(row);
    const Censored limit = readings.limit(row);
    double low = mean - 5 * std::sqrt(variance);
    double step = 10 * std::sqrt(variance) / (points - 1);
    std::array<double, points> logs{};
    double top = 0;
    for (int grid = 1;; ++grid) {
        for (std::size_t k = 0; k < points; ++k) {
            const double at = low + k * step;
            logs[k] =
                data.weight_of(row) * data.family->field_log_density(data.response[row], limit, at, own_dispersion) -
                square(at - mean) / (2 * variance);
        }
        top = std::ranges::max(logs);
        std::size_t first = 0;
        std::size_t last = points - 1;
        while (first < last && !(logs[first + 1] > top - negligible)) ++first;
        while (last > first + 1 && !(logs[last - 1] > top - negligible)) --last;
        const bool spills_down = logs.front() > top - negligible / 2;
        const bool spills_up = logs.back() > top - negligible / 2;
        if (grid == most_grids || (!spills_down && !spills_up && last - first >= points / 2)) break;
        const double width = (points - 1) * step;
        const double high = low + last * step + (spills_up ? width : 0);
        low += first * step - (spills_down ? width : 0);
        step = (high - low) / (points - 1);
    }
    std::array<double, 3> moments{};
    for (std::size_t k = 0; k < points; ++k) {
        const double density = std::exp(logs[k] - top);
        moments = {moments[0] + density, moments[1] + k * density, moments[2] + k * k * density};
    }
    const double centre = moments[1] / moments[0];
    return {top + std::log(moments[0] * step / std::sqrt(variance)), low + centre * step,
            square(step) * std::max(moments[2] / moments[0] - square(centre), 0.1)};
}

}  // namespace

Eigen::MatrixXd covariance_among(const std::vector<FieldPoint>& points, const FieldCovariance& covariance) {
    Eigen::MatrixXd result(points.size(), points.size());
    for (std::size_t a = 0; a < points.size(); ++a) {
        for (std::size_t b = 0; b <= a; ++b)
            result(a, b) = result(b, a) = covariance.between(points[a], points[b]).total;
        result(a, a) += covariance.nugget_at(points[a]);
    }
    return result;
}

DatedBlock::DatedBlock(const Readings& readings, std::vector<std::uint32_t> members)
    : rows(std::move(members)), values(rows.size()), variances(rows.size()) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
        const bool measured = readings.is_measured(rows[k]);
        values[k] = measured ? readings.data.response[rows[k]] : readings.links[rows[k]];
        variances[k] = measured ? readings.error_variance(rows[k]) : square(vaguest);
    }
}

std::vector<FieldPoint> DatedBlock::points(const Timeline& timeline, const DateField& field) const {
    std::vector<FieldPoint> result;
    result.reserve(rows.size());
    for (const std::uint32_t row : rows) result.push_back(field.point(timeline, row));
    return result;
}

/// With Q the inverse covariance of the readings z, the others predict z_i as z_i − (Q (z − means))_i / Q_ii, with the
/// variance 1 / Q_ii (Rasmussen and Williams, 2006, section 5.4.2).
void DatedBlock::sweep(const Readings& readings, const Eigen::MatrixXd& prior, const Eigen::VectorXd& means,
                       double dispersion) {
    Eigen::MatrixXd total = prior;
    total.diagonal() += variances;
    const Eigen::LLT<Eigen::MatrixXd> factor(total);
    checked(factor, "the covariance of a date's rows");
    const Eigen::ArrayXd precisions =
        factor.matrixL().solve(Eigen::MatrixXd::Identity(total.rows(), total.cols())).colwise().squaredNorm();
    cavity_means = values.array() - factor.solve(values - means).array() / precisions;
    cavity_variances = (1 / precisions - variances.array()).max(1e-6 * prior.diagonal().array());
    for (std::size_t k = 0; k < rows.size(); ++k) {
        if (readings.is_measured(rows[k])) continue;
        const double cavity = 1 / cavity_variances[k];
        const Tilted tilted = tilt(readings, rows[k], cavity_means[k], cavity_variances[k], dispersion);
        const double precision = std::max(1 / tilted.variance - cavity, cavity / vaguest);
        const double pull = tilted.mean * (precision + cavity) - cavity_means[k] * cavity;
        const double damped_pull = std::lerp(values[k] / variances[k], pull, damping);
        variances[k] = 1 / std::lerp(1 / variances[k], precision, damping);
        values[k] = damped_pull * variances[k];
    }
}

/// The row's error is normal given its factor in the mixture, so it pulls as one of the mean precision over those does.
void DatedBlock::discount_outliers(const Readings& readings, const DateField& field) {
    const std::vector<QuadratureNode> mixture = noise_mixture(readings.tail);
    for (std::size_t k = 0; k < rows.size(); ++k) {
        if (!readings.is_measured(rows[k])) continue;
        const double noise = field.covariance.nugget_at(field.point(readings.timeline, rows[k]));
        const double usual = cavity_variances[k] + readings.error_variance(rows[k]);
        const double widest = usual + noise * (mixture.back().position - 1);
        double mass = 0;
        double mean_precision = 0;
        for (const auto& [factor, chance] : mixture) {
            const double precision = 1 / (usual + noise * (factor - 1));
            const double density = chance * std::sqrt(precision) *
                                   std::exp(square(values[k] - cavity_means[k]) * (1 / widest - precision) / 2);
            mass += density;
            mean_precision += density * precision;
        }
        variances[k] = readings.error_variance(rows[k]) + std::max(mass / mean_precision - usual, 0.0);
    }
}

double DatedBlock::log_score(const Readings& readings, double dispersion) const {
    double sum = 0;
    for (std::size_t k = 0; k < rows.size(); ++k)
        sum += tilt(readings, rows[k], cavity_means[k], cavity_variances[k], dispersion).log_mass;
    return sum;
}

}  // namespace bsps
