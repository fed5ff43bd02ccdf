#include <hwy/targets.h>
#include <Eigen/Cholesky>

#include "core/candidates/cross_fit.h"
#include "core/candidates/kriging/cholesky.h"
#include "core/candidates/kriging/estimate.h"
#include "core/candidates/kriging/field.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// Written from the definition, for parameters in the order of Covariance.
double plain_covariance(const Covariance& c, const Point& a, const Point& b) {
    double sum = std::exp(c.parameters[9]);
    for (const std::size_t at : {0, 4}) {
        const double stretch = std::exp(c.parameters[at + 2]);
        const double d =
            std::hypot(stretch * (a[0] - b[0]) + c.parameters[at + 3] * (a[1] - b[1]), (a[1] - b[1]) / stretch) /
            std::exp(c.parameters[at + 1]);
        const double s = std::sqrt(5.0) * d;
        sum += std::exp(c.parameters[at]) *
               (c.kernel == Kernel::exponential ? std::exp(-d) : (1 + s + s * s / 3) * std::exp(-s));
    }
    return sum;
}

Eigen::MatrixXd plain_matrix(const Covariance& c, const std::vector<Point>& first, const std::vector<Point>& second) {
    Eigen::MatrixXd result(first.size(), second.size());
    for (std::size_t a = 0; a < first.size(); ++a) {
        for (std::size_t b = 0; b < second.size(); ++b) result(a, b) = plain_covariance(c, first[a], second[b]);
    }
    return result;
}

Eigen::MatrixXd with_nugget(const Covariance& c, const std::vector<Point>& places) {
    return plain_matrix(c, places, places) + c.nugget() * Eigen::MatrixXd::Identity(places.size(), places.size());
}

/// A field on the unit square, with no points in a disc about its centre.
FieldPoints draw_points(const Covariance& c, std::size_t count, double hole = 0) {
    Random random(4);
    FieldPoints points{.groups = std::vector<double>(count), .noise = std::vector<double>(count)};
    while (points.size() < count) {
        const Point place{random.uniform(), random.uniform(), 0};
        if (distance(place, {0.5, 0.5, 0}) >= hole) points.places.push_back(place);
    }
    Eigen::VectorXd normals(count);
    for (double& entry : normals) entry = random.normal();
    const Eigen::VectorXd values = with_nugget(c, points.places).llt().matrixL() * normals;
    points.values.assign(values.begin(), values.end());
    return points;
}

FieldPoints along_the_middle(std::size_t count) {
    FieldPoints targets{.groups = std::vector<double>(count)};
    for (std::size_t k = 0; k < count; ++k) targets.places.push_back({(k + 0.5) / count, 0.5, 0});
    return targets;
}

Forecasts textbook(const Covariance& c, const FieldPoints& points, const FieldPoints& targets) {
    const Eigen::MatrixXd cross = plain_matrix(c, points.places, targets.places);
    const Eigen::MatrixXd weights = with_nugget(c, points.places).llt().solve(cross);
    const Eigen::VectorXd y =
        Eigen::Map<const Eigen::VectorXd>(points.values.data(), points.size()).array() - mean(points.values);
    Forecasts result;
    for (std::size_t t = 0; t < targets.size(); ++t) {
        result.mean.push_back(mean(points.values) + weights.col(t).dot(y));
        result.variance.push_back(plain_covariance(c, {}, {}) + c.nugget() - weights.col(t).dot(cross.col(t)));
    }
    return result;
}

Covariance two_ranges(Kernel kernel) {
    return {kernel, {-0.5, -3.5, 0.3, 0.5, 0.5, -0.7, -0.2, 0.1, -3, -2}};
}

TEST(Kriging, EveryInstructionSetMatchesPlainCode) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        for (const std::size_t size : {1, 7, 24, 203}) {
            const Covariance c = two_ranges(Kernel::matern52);
            const FieldPoints points = draw_points(c, size);
            const Eigen::MatrixXd plain = with_nugget(c, points.places);
            const Eigen::MatrixXd own =
                CovarianceTable(c).among(points, indices(size)).topRows(size).triangularView<Eigen::Lower>();
            EXPECT_TRUE(own.isApprox(plain.triangularView<Eigen::Lower>().toDenseMatrix(), 1e-8));
            const Cholesky factor(plain);
            const Eigen::MatrixXd inverse = plain.llt().solve(Eigen::MatrixXd::Identity(size, size));
            EXPECT_TRUE(factor.inverse().isApprox(inverse.triangularView<Eigen::Lower>().toDenseMatrix(), 1e-9));
            EXPECT_TRUE(factor.whiten_rows(plain).isApprox(plain.llt().matrixL().toDenseMatrix(), 1e-9));
            EXPECT_NE(Cholesky(-plain).info(), Eigen::Success);
            Eigen::MatrixXd overflown = plain;
            overflown(0, 0) = infinity;
            EXPECT_NE(Cholesky(overflown).info(), Eigen::Success);
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

TEST(Kriging, TheMeanOfAMiddlingFieldIsTheTextbooks) {
    const Covariance c = two_ranges(Kernel::exponential);
    const FieldPoints points = draw_points(c, 700, 0.25);
    EXPECT_LT(largest_gap(Field(points, {c}).predict(along_the_middle(20), false).mean,
                          textbook(c, points, along_the_middle(20)).mean),
              1e-6);
}

TEST(Kriging, FewPointsLeaveItUnsureOfItsRanges) {
    const FieldPoints points = draw_points(two_ranges(Kernel::exponential), 25, 0.3);
    FieldPlan plan = FieldPlan::of(points, Kernel::exponential, {});
    const Forecasts averaged = Field(points, plan).predict(along_the_middle(20), false);
    plan.draws.clear();
    const Forecasts at_mode = Field(points, plan).predict(along_the_middle(20), false);
    EXPECT_GT(mean(averaged.variance), mean(at_mode.variance));
}

/// Of 200 covariates, one has a slope and one a curve. The noise has a variance of 0.04.
TEST(Kriging, FindsTheTwoCovariatesThatMatterAmongHundreds) {
    FieldPoints all = draw_points({Kernel::exponential, {-30, 0, 0, 0, -30, 0, 0, 0, std::log(0.04), -30}}, 400);
    all.width = 200;
    Random random(6);
    for (std::size_t k = 0; k < all.size() * all.width; ++k) all.covariates.push_back(random.normal());
    for (std::size_t i = 0; i < all.size(); ++i)
        all.values[i] += all.covariates_of(i)[17] + std::exp(std::tanh(2 * all.covariates_of(i)[120]));
    const FieldPoints known = all.subset(indices(300));
    Rows rest = indices(400);
    rest.erase(rest.begin(), rest.begin() + 300);
    const FieldPoints hidden = all.subset(rest);
    const std::vector<double> guesses = Field(known, FieldPlan::of(known, Kernel::matern32, {})).means(hidden);
    double error = 0;
    for (std::size_t i = 0; i < hidden.size(); ++i) error += square(guesses[i] - hidden.values[i]) / hidden.size();
    EXPECT_LT(error, 0.1);  // a line in those two alone would leave 0.25
}

/// A curve in a covariate holds everywhere, while the field changes within the sampled square.
TEST(Kriging, CarriesACovariatesCurveFarBeyondTheFieldsRange) {
    FieldPoints points = draw_points({Kernel::exponential, {-2, -3, 0, 0, -1, -1.5, 0, 0, -4, -30}}, 250);
    points.width = 1;
    Random random(7);
    for (double& value : points.values) value += std::sin(2 * points.covariates.emplace_back(random.normal()));
    FieldPoints far{.places = {{2.5, 0.5, 0}, {2.5, 0.5, 0}}, .groups = {0, 0}, .width = 1};
    far.covariates = {-std::numbers::pi / 4, std::numbers::pi / 4};
    const std::vector<double> means = Field(points, FieldPlan::of(points, Kernel::exponential, {})).means(far);
    EXPECT_NEAR(means[1] - means[0], 2, 0.6);  // the best line would give 0.43
}

TEST(Kriging, ASmallFieldIsTheTextbooks) {
    for (const Kernel kernel : {Kernel::exponential, Kernel::matern52}) {
        const Covariance c = two_ranges(kernel);
        const FieldPoints points = draw_points(c, 80);
        const Forecasts own = Field(points, {c}).predict(along_the_middle(20), false);
        const Forecasts exact = textbook(c, points, along_the_middle(20));
        EXPECT_LT(largest_gap(own.mean, exact.mean), 1e-6);
        EXPECT_LT(largest_gap(own.variance, exact.variance), 1e-6);
    }
}

TEST(Kriging, ALargeFieldIsNearlySoAcrossAGapAndHasNoJumps) {
    const Covariance c = two_ranges(Kernel::exponential);
    const FieldPoints points = draw_points(c, 1200, 0.25);
    const Forecasts exact = textbook(c, points, along_the_middle(40));
    const Field field(points, {c, 30, true});
    const Forecasts own = field.predict(along_the_middle(40), false);
    double excess = 0;  // the share by which the squared error grows
    for (std::size_t k = 0; k < 40; ++k) excess += square(own.mean[k] - exact.mean[k]) / exact.variance[k] / 40;
    EXPECT_LT(excess, 0.005);
    EXPECT_LT(largest_gap(own.variance, exact.variance), 0.1);
    FieldPoints steps = along_the_middle(4000);
    for (Point& place : steps.places) place[0] = 0.45 + place[0] / 25;
    const std::vector<double> fine = field.predict(steps, false).mean;
    for (std::size_t k = 1; k < fine.size(); ++k) ASSERT_LT(std::abs(fine[k] - fine[k - 1]), 0.002) << k;
}

TEST(Kriging, TheGradientMatchesFiniteDifferences) {
    FieldPoints points = draw_points(two_ranges(Kernel::exponential), 30);
    Random random(5);
    points.width = 2;
    for (int k = 0; k < 60; ++k) points.covariates.push_back(random.normal());
    for (const Kernel kernel : {Kernel::exponential, Kernel::matern32, Kernel::matern52}) {
        Covariance c = two_ranges(kernel);
        c.parameters.insert(c.parameters.end(), {-1, -2, -1.5, -0.5, -0.8, 0.4, 0.2, -0.3});
        c.third_kernel = Kernel::matern32;
        Eigen::VectorXd gradient = Eigen::VectorXd::Zero(c.parameters.size());
        CovarianceTable(c).log_density(points, indices(30), &gradient);
        for (std::size_t k = 0; k < c.parameters.size(); ++k) {
            const auto at = [&](double step) {
                Covariance moved = c;
                moved.parameters[k] += step;
                return CovarianceTable(moved).log_density(points, indices(30));
            };
            EXPECT_NEAR(gradient[k], (at(1e-5) - at(-1e-5)) / 2e-5, 1e-5) << name_of(kernel) << " " << k;
        }
    }
}

TEST(Kriging, FindsTheSmoothnessAndTheDirection) {
    for (const Kernel kernel : {Kernel::exponential, Kernel::matern52}) {
        // Four times as long from south to north as from west to east.
        const Covariance truth{kernel, {0, -2, std::numbers::ln2, 0, -20, 0, 0, 0, -7, -20}};
        const Covariance found = estimate_covariance(draw_points(truth, 600), {}, {}).covariance;
        EXPECT_EQ(found.kernel, kernel);
        const auto semivariance = [&](const Point& step) {
            return plain_covariance(found, {}, {}) - plain_covariance(found, {}, step);
        };
        EXPECT_NEAR(semivariance({0, 0.08, 0}) / semivariance({0.02, 0, 0}), 1, 0.35);
    }
}

TEST(LocalLearners, KeepGroupsApartAndCannotForetellNoise) {
    const FieldPoints points = draw_points({Kernel::exponential, {-20, 0, 0, 0, -20, 0, 0, 0, 0, -20}}, 120);
    Frame frame{.places = points.places};
    Sample sample{.frame = &frame,
                  .rows = indices(120),
                  .response = points.values,
                  .offset = points.noise,
                  .weight = std::vector<double>(120, 1),
                  .folding = Folding::rows};
    for (std::size_t row = 0; row < 120; ++row) {
        frame.east.push_back(points.places[row][0]);
        frame.north.push_back(points.places[row][1]);
        frame.group.push_back(row % 2);
        sample.response[row] += 100 * frame.group[row];
    }
    for (const LearnerKind kind : {learners::kriging(), learners::idw(), learners::neighbours(), learners::mixture()}) {
        SCOPED_TRACE(kind->name);
        Forecasts forecasts;
        CrossFit::of(kind, sample, 0, forecasts, {});
        EXPECT_LT(largest_gap(forecasts.mean, sample.response), 5);
        for (std::size_t row = 0; row < 120; ++row) forecasts.mean[row] -= 100 * frame.group[row];
        EXPECT_LT(correlation(forecasts.mean, points.values), 0.2);
    }
}

TEST(LocalLearners, InverseDistanceIsAWeightedMean) {
    const Frame frame{.places = {{0, 0, 0}, {3, 0, 0}, {1, 0, 0}}, .east = {0, 3, 1}, .north = {0, 0, 0}};
    const std::unique_ptr<Learner> learner = learners::idw()->make();
    learner->fit({.frame = &frame, .rows = {0, 1}, .response = {10, 20}, .offset = {0, 0}, .weight = {1, 1}},
                 {.neighbours = 6, .power = 2}, {});
    // The reach is 4, so the two lie at a quarter and a half of it.
    const double near = (1 - 0.0625) / (0.0625 + 0.0025);
    const double far = (1 - 0.25) / (0.25 + 0.0025);
    EXPECT_NEAR(learner->predict(frame, {2}).mean[0], (10 * near + 20 * far) / (near + far), 1e-9);
}

}  // namespace
}  // namespace bsps::test
