#include "core/dates/date_scales.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "core/base/checks.h"
#include "core/base/numeric.h"

namespace bsps {
namespace {

constexpr Eigen::Index grid_points = 101;
/// The scales run from a twentieth of the field's to seven times it.
constexpr double least_log_scale = -3;
constexpr double most_log_scale = 2;
/// The square of the spread has a scaled inverse chi-squared prior.
constexpr double prior_spread = 0.2;
constexpr double prior_degrees_of_freedom = 2;
constexpr int most_iterations = 200;

Eigen::ArrayXd log_scale_grid() {
    return Eigen::ArrayXd::LinSpaced(grid_points, least_log_scale, most_log_scale);
}

/// The covariance of a block's readings if their date had this scale.
Eigen::MatrixXd covariance_with(double scale, const DatedBlock& block, const Timeline& timeline,
                                const DateField& field) {
    std::vector<FieldPoint> points = block.points(timeline, field);
    for (FieldPoint& point : points) point.scale = scale;
    Eigen::MatrixXd covariance = covariance_among(points, field.covariance);
    covariance.diagonal() += block.variances;
    return covariance;
}

/// The normal distribution of the log scales, and each period's posterior under it.
struct ScalePosterior {
    double centre = 0;
    double spread = 1;
    Eigen::ArrayXXd chances;

    /// By expectation and maximisation.
    explicit ScalePosterior(const Eigen::ArrayXXd& log_likelihoods) {
        const Eigen::ArrayXd logs = log_scale_grid();
        const Eigen::ArrayXXd likelihoods =
            (log_likelihoods.rowwise() - log_likelihoods.colwise().maxCoeff()).max(-300).exp();
        const auto periods = static_cast<double>(likelihoods.cols());
        for (int iteration = 0; iteration < most_iterations; ++iteration) {
            chances = likelihoods.colwise() * (-((logs - centre) / spread).square() / 2).max(-300).exp();
            chances.rowwise() /= chances.colwise().sum().eval();
            const Eigen::ArrayXd counts = chances.rowwise().sum();
            const double centre_before = std::exchange(centre, (counts * logs).sum() / periods);
            const double squares =
                (counts * (logs - centre).square()).sum() + prior_degrees_of_freedom * square(prior_spread);
            const double spread_before =
                std::exchange(spread, std::sqrt(squares / (periods + prior_degrees_of_freedom + 2)));
            if (std::hypot(centre - centre_before, spread - spread_before) < 1e-4) break;
        }
    }

    /// Of a function of the scale, for each period.
    Eigen::ArrayXd expected(const Eigen::ArrayXd& on_grid) const {
        return chances.matrix().transpose() * on_grid.matrix();
    }
    /// Between the log scales of consecutive periods.
    double correlation() const {
        const Eigen::ArrayXd anomalies = expected(log_scale_grid() - centre);
        const Eigen::Index pairs = anomalies.size() - 1;
        return (anomalies.head(pairs) * anomalies.tail(pairs)).sum() / (anomalies.size() * square(spread));
    }
};

}  // namespace

DateScales::DateScales(const Timeline& timeline)
    : timeline_(timeline), log_likelihoods_(Eigen::ArrayXXd::Zero(grid_points, timeline.periods().size())) {}

/// The readings have the covariance F + s² L L′. With L⁻¹ F L⁻ᵀ = Q T Q′ and T tridiagonal, the density for each s
/// takes only the factors of T + s² I.
void DateScales::add(const DatedBlock& block, const Eigen::VectorXd& means, const DateField& field) {
    const Eigen::MatrixXd unscaled = covariance_with(0, block, timeline_, field);
    const Eigen::LLT<Eigen::MatrixXd> scaled(covariance_with(1, block, timeline_, field) - unscaled);
    const auto lower = checked(scaled, "the covariance of a date's rows").matrixL();
    const Eigen::Tridiagonalization<Eigen::MatrixXd> reduced(lower.solve(lower.solve(unscaled).transpose()));
    const Eigen::VectorXd residuals = reduced.matrixQ().transpose() * lower.solve(block.values - means);
    const Eigen::VectorXd diagonal = reduced.diagonal();
    const Eigen::VectorXd below = reduced.subDiagonal();

    const Eigen::ArrayXd squares = (2 * log_scale_grid()).exp();
    auto log_likelihood = log_likelihoods_.col(timeline_.period_of(block.rows.front()));
    Eigen::ArrayXd pivots = Eigen::ArrayXd::Ones(grid_points);
    Eigen::ArrayXd innovations = Eigen::ArrayXd::Zero(grid_points);
    for (Eigen::Index k = 0; k < residuals.size(); ++k) {
        const double beside = k > 0 ? below[k - 1] : 0;
        innovations = residuals[k] - beside * innovations / pivots;
        // No pivot is less than s², but for rounding.
        pivots = (diagonal[k] + squares - square(beside) / pivots).max(squares);
        log_likelihood -= (pivots.log() + innovations.square() / pivots) / 2;
    }
}

/// Learning weighs a period by its expected precision, as expectation and maximisation does. An interval needs its
/// expected variance.
void DateScales::apply_to(DateField& field, Use use) const {
    const ScalePosterior posterior(log_likelihoods_);
    const double power = use == Use::learning ? -2 : 2;
    const Eigen::ArrayXd squares = posterior.expected((power * log_scale_grid()).exp()).pow(2 / power);
    const Eigen::ArrayXf scales = (squares / squares.mean()).sqrt().cast<float>();
    field.scales.assign(scales.begin(), scales.end());
    field.covariance.rescale(squares.mean());
    field.scale_spread = posterior.spread;
    field.scale_memory = -timeline_.typical_gap() / std::log(std::clamp(posterior.correlation(), 1e-6, 1 - 1e-6));
}

}  // namespace bsps
