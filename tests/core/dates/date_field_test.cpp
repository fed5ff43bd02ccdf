#include "core/dates/date_field.h"

#include <Eigen/Cholesky>

#include "core/base/random.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

FieldCovariance some_covariance() {
    return {{0.5, 2, 1.5, 0.4, 3, 0.7, 0.9, 0.2, 10, 0.1, 0.6}};
}

TEST(FieldCovariance, IsTheSumOfItsStatedParts) {
    const double level = 0.5 * std::exp(-1 / 2.0);
    const double pattern = 1.5 * (1 + 0.6 * 0.5 / 0.4) * std::exp(-0.5 / 0.4) * std::exp(-1 / 3.0);
    const double lasting = 0.7 * (1 + 0.6 * 0.5 / 0.9) * std::exp(-0.5 / 0.9);
    const FieldCovariance::Value apart = some_covariance().between({{0, 0}, 7, {}}, {{0.3, 0.4}, 8, {}});
    EXPECT_NEAR(apart.total, level + pattern + lasting, 1e-12);
    EXPECT_NEAR(apart.persistent, lasting, 1e-12);
    EXPECT_NEAR(some_covariance().between({{0, 0}, 7, {}, 2}, {{0.3, 0.4}, 8, {}, 3}).total,
                level + 6 * pattern + lasting, 1e-12);
    EXPECT_NEAR(some_covariance().between({{0, 0}, 7, {}}, {{0, 0}, 12, {}}).persistent, 0.7 + 0.2 * std::exp(-0.5),
                1e-12);
}

TEST(FieldCovariance, ItsGradientIsThatOfFiniteDifferences) {
    FieldCovariance covariance = some_covariance();
    covariance.values.insert(covariance.values.end(), {0.3, 0.5});
    const std::array<float, 1> high{1.2F};
    const std::array<float, 1> low{-0.4F};
    const FieldPoint first{{0, 0}, 7, high, 1.7};
    for (const FieldPoint& second : {FieldPoint{{0.3, 0.4}, 8, low, 0.4}, FieldPoint{{0, 0}, 9, low}, first}) {
        std::vector<double> gradient(covariance.values.size());
        covariance.add_gradient(first, second, 1, gradient);
        for (std::size_t k = 0; k < gradient.size(); ++k) {
            const auto nudged = [&](double step) {
                FieldCovariance moved = covariance;
                moved.values[k] *= std::exp(step);
                return moved.between(first, second).total;
            };
            EXPECT_NEAR(gradient[k], (nudged(1e-5) - nudged(-1e-5)) / 2e-5, 1e-7) << k;
        }
    }
}

/// Kriging from all the rows, by the textbook's formulas.
class ExactKriging {
public:
    ExactKriging(const Timeline& timeline, const DateField& field) : timeline_(timeline), field_(field) {
        Eigen::MatrixXd among =
            field.covariance[FieldCovariance::nugget] * Eigen::MatrixXd::Identity(timeline.rows(), timeline.rows());
        for (std::size_t row = 0; row < timeline.rows(); ++row) among.col(row) += cross(field.point(timeline, row));
        among_.compute(among);
    }

    Eigen::VectorXd draw(Random& random) const {
        Eigen::VectorXd normals(timeline_.rows());
        for (double& value : normals) value = random.normal();
        return among_.matrixL() * normals;
    }
    double mean(const FieldPoint& point, const Eigen::VectorXd& values) const {
        return cross(point).dot(among_.solve(values));
    }
    double variance(const FieldPoint& point) const {
        return field_.covariance.between(point, point).total - mean(point, cross(point));
    }

private:
    Eigen::VectorXd cross(const FieldPoint& point) const {
        return Eigen::VectorXd::NullaryExpr(timeline_.rows(), [&](Eigen::Index row) {
            return field_.covariance.between(point, field_.point(timeline_, row)).total;
        });
    }

    const Timeline& timeline_;
    const DateField& field_;
    Eigen::LLT<Eigen::MatrixXd> among_;
};

TEST(LocalField, IsCloseToKrigingFromAllTheRows) {
    constexpr std::size_t stations = 30;
    constexpr std::size_t rows = 6 * stations;
    Random random(2);
    std::vector<Point> places(rows);
    std::vector<double> dates(rows);
    for (std::size_t row = 0; row < rows; ++row) {
        places[row] = row < stations ? Point{random.uniform(), random.uniform()} : places[row - stations];
        dates[row] = std::floor(static_cast<double>(row) / stations);
    }
    const Timeline timeline(places, dates);
    DateField field{.covariance = some_covariance(), .variances = std::vector<float>(rows)};
    const ExactKriging kriging(timeline, field);
    Eigen::VectorXd values = kriging.draw(random);
    field.values.assign(values.begin(), values.end());

    LocalField local(timeline, field);
    for (const FieldPoint& point : {FieldPoint{{0.5, 0.5}, 3, {}}, FieldPoint{places[4], 6, {}}}) {
        const double variance = kriging.variance(point);
        const FieldEstimate estimate = local.at(point, true);
        EXPECT_NEAR(estimate.mean, kriging.mean(point, values), std::sqrt(variance) / 2);
        const double stated = estimate.lasting + estimate.of_date + estimate.of_site;
        EXPECT_GE(stated, variance);
        EXPECT_LT(stated, 1.1 * variance);
    }
}

/// Rows that share a date and a place come sorted by their values, as a fit has them.
TEST(LocalField, StationsWithManyRowsDoNotCrowdOutTheRest) {
    constexpr std::size_t stations = 15;
    constexpr std::size_t repeats = 12;
    constexpr std::size_t rows = stations * repeats;
    constexpr std::size_t targets = 50;
    Random random(3);
    std::vector<Point> places;
    for (std::size_t k = 0; k < stations; ++k)
        places.insert(places.end(), repeats, {random.uniform(), random.uniform()});
    const Timeline timeline(places, std::vector<double>(rows));
    DateField field{.covariance = some_covariance(), .variances = std::vector<float>(rows)};
    field.covariance.values[FieldCovariance::nugget] = 1;
    const ExactKriging kriging(timeline, field);
    Eigen::VectorXd values = kriging.draw(random);
    for (std::size_t k = 0; k < stations; ++k) std::ranges::sort(values.segment(k * repeats, repeats));
    field.values.assign(values.begin(), values.end());

    // Both are conditional means, so their squared gap should average the difference of their variances.
    LocalField local(timeline, field);
    double exact = 0;
    double stated = 0;
    double squared_gaps = 0;
    for (std::size_t k = 0; k < targets; ++k) {
        const FieldPoint point{{random.uniform(), random.uniform()}, 0, {}};
        const FieldEstimate estimate = local.at(point, true);
        exact += kriging.variance(point);
        stated += estimate.lasting + estimate.of_date + estimate.of_site;
        squared_gaps += square(estimate.mean - kriging.mean(point, values));
    }
    EXPECT_LT(stated, 1.1 * exact);
    EXPECT_LT(squared_gaps, 3 * (stated - exact));
}

}  // namespace
}  // namespace bsps::test
