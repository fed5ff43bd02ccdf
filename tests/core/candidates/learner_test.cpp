#include "core/candidates/formula.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

class Learners : public testing::Test {
protected:
    Learners() {
        frame.east = numbers("x");
        frame.north = numbers("y");
        for (std::size_t row = 0; row < table.rows(); ++row)
            frame.places.push_back({frame.east[row], frame.north[row], 0});
        frame.variables = {{numbers("a")}, {numbers("b")}, {numbers("kind"), 3}};
        for (std::size_t row = 300; row < table.rows(); ++row) test.push_back(row);
    }

    std::vector<double> numbers(const std::string& name) const { return table.column(name).numbers; }

    Sample sample(Family family) const {
        const std::map<std::string, std::string> names{
            {"gaussian", "measured"}, {"binary", "present"}, {"count", "counted"}};
        Sample result{&frame,
                      family,
                      indices(300),
                      select(numbers(names.at(name_of(family))), indices(300)),
                      std::vector<double>(300),
                      std::vector<double>(300, 1)};
        for (std::size_t row = 0; row < 300 && family == families::count(); ++row)
            result.offset[row] = std::log(table.column("size").numbers[row]);
        return result;
    }

    Forecasts predict(LearnerKind kind, const Sample& rows, const LearnerTuning& tuning = {}) const {
        const std::unique_ptr<Learner> learner = kind->make();
        learner->fit(rows, tuning, {});
        return learner->predict(frame, test);
    }

    void expect_as_in_r(const std::string& name, LearnerKind kind, Family family, double mean_tolerance,
                        double variance_tolerance) const {
        const Forecasts forecasts = predict(kind, sample(family));
        EXPECT_LT(largest_gap(forecasts.mean, select(numbers(name), test)), mean_tolerance) << name;
        EXPECT_LT(largest_gap(forecasts.variance, select(numbers(name + "_var"), test)), variance_tolerance) << name;
    }

    Table table = read_table(source_file("tests/fixtures/regression.csv"));
    Frame frame;
    Rows test;
};

TEST_F(Learners, LinearAndQuadraticMatchLm) {
    expect_as_in_r("lm", learners::linear(), families::gaussian(), 1e-5, 1e-5);
    expect_as_in_r("quadratic", learners::quadratic(), families::gaussian(), 1e-5, 1e-5);
}

TEST_F(Learners, GeneralisedModelsMatchGlm) {
    expect_as_in_r("logistic", learners::linear(), families::binary(), 2e-3, 1e-3);
    expect_as_in_r("poisson", learners::linear(), families::count(), 2e-3, 1e-3);
}

TEST_F(Learners, AdditiveModelsMatchMgcv) {
    expect_as_in_r("gam", learners::gam(), families::gaussian(), 0.01, 0.005);
    expect_as_in_r("gam_logistic", learners::gam(), families::binary(), 0.1, 0.05);
}

TEST_F(Learners, GwrMatchesWeightedLm) {
    EXPECT_LT(largest_gap(predict(learners::gwr(), sample(families::gaussian()), {.neighbours = 80}).mean,
                          select(numbers("gwr"), test)),
              1e-3);
}

TEST_F(Learners, ARepeatedCovariateChangesNothing) {
    frame.variables.push_back(frame.variables.front());
    frame.variables.push_back({std::vector<double>(table.rows(), 7)});
    expect_as_in_r("lm", learners::linear(), families::gaussian(), 1e-5, 1e-5);
}

TEST_F(Learners, SeparationGivesLargeButFiniteLogits) {
    Sample rows = sample(families::binary());
    for (std::size_t row = 0; row < rows.size(); ++row) rows.response[row] = frame.variables[0].values[row] > 0 ? 1 : 0;
    const Forecasts forecasts = predict(learners::linear(), rows);
    for (std::size_t i = 0; i < test.size(); ++i)
        EXPECT_TRUE(std::abs(forecasts.mean[i]) < 200 && std::isfinite(forecasts.variance[i]));
    EXPECT_GT(correlation(forecasts.mean, select(numbers("a"), test)), 0.99);
}

TEST_F(Learners, EveryKindBeatsAConstantOutOfFoldForEveryFamilyDespiteMissingValues) {
    for (std::size_t row = 0; row < table.rows(); row += 17) frame.variables[row % 3].values[row] = missing;
    for (const Family family : {families::gaussian(), families::binary(), families::count()}) {
        const Sample rows = sample(family);
        for (const LearnerKind kind : LearnerKind::all()) {
            Forecasts forecasts;
            CrossFit::of(kind, rows, 0, forecasts, {});
            double gain = 0;
            for (std::size_t i = 0; i < rows.size(); ++i) {
                gain += family->deviance(rows.response[i], mean(forecasts.mean) + rows.offset[i]) -
                        family->deviance(rows.response[i], forecasts.mean[i] + rows.offset[i]);
            }
            EXPECT_GT(gain, 0) << name_of(kind) << " " << name_of(family);
            EXPECT_GT(std::ranges::min(forecasts.variance), 0);
        }
    }
}

TEST_F(Learners, ARowsOwnResponseNeverReachesItsValue) {
    Sample rows = sample(families::gaussian());
    for (const LearnerKind kind : {learners::gam(), learners::spatial()}) {
        std::array<Forecasts, 2> forecasts;
        for (Forecasts& own : forecasts) {
            CrossFit::of(kind, rows, 0, own, {});
            rows.response[7] += 0.5;
        }
        EXPECT_EQ(forecasts[0].mean[7], forecasts[1].mean[7]);
        EXPECT_NE(forecasts[0].mean, forecasts[1].mean);
    }
}

/// The field is far stronger and finer than the one that a fit starts from. If a fit's logits are as sure as they
/// should be, the regression of the true ones on them has a slope of 1.
TEST(SpatialRegression, LearnsTheVarianceAndRangeOfManyYesesAndNoes) {
    constexpr std::size_t training = 6000;
    Random random(1);
    Frame frame;
    Sample sample{&frame,
                  families::binary(),
                  indices(training),
                  {},
                  std::vector<double>(training),
                  std::vector<double>(training, 1)};
    Rows test;
    std::vector<double> truth;
    for (std::size_t row = 0; row < training + 1000; ++row) {
        const double x = random.uniform();
        const double y = random.uniform();
        frame.places.push_back({x, y, 0});
        const double logit = 4 * std::sin(40 * x) * std::cos(40 * y) - 2;
        if (row < training) {
            sample.response.push_back(random.uniform() < logistic(logit) ? 1 : 0);
        } else {
            test.push_back(row);
            truth.push_back(logit);
        }
    }
    const std::unique_ptr<Learner> learner = learners::spatial()->make();
    learner->fit(sample, {}, {});
    const std::vector<double> logits = learner->predict(frame, test).mean;
    const double slope = correlation(logits, truth) * std::sqrt(variance(truth) / variance(logits));
    EXPECT_NEAR(slope, 1, 0.15);
}

TEST_F(Learners, SmallAndUnseenGroupsFallBackOnThePooledFit) {
    frame.group.assign(table.rows(), 0);
    frame.group[0] = frame.group[test[0]] = 1;
    frame.group[test[1]] = missing;
    const std::vector<double> grouped =
        GroupedFit::of(learners::linear(), sample(families::gaussian()), {}, {}).predict(frame, test, {}).mean;
    const std::vector<double> pooled = select(numbers("lm"), test);
    EXPECT_NEAR(grouped[0], pooled[0], 1e-5);
    EXPECT_NEAR(grouped[1], pooled[1], 1e-5);
    EXPECT_GT(largest_gap(grouped, pooled), 1e-3);
}

TEST_F(Learners, TheBootstrapGivesTreesAVarianceOfTheirOwnAtEachRow) {
    Forecasts forecasts;
    CrossFit::of(learners::boosted(), sample(families::binary()), 5, forecasts, {});
    EXPECT_GT(std::ranges::max(forecasts.variance), 3 * std::ranges::min(forecasts.variance));
}

TEST(Formula, ReadsItsOwnText) {
    const std::string text = "linear/ward:log(area),s(age),factor(zone),@xy";
    EXPECT_EQ(Formula::parse(text).text(), text);
    EXPECT_THAT(Formula::parse(text).columns(), ElementsAre("ward", "area", "age", "zone"));
    EXPECT_THAT(refusal([] { Formula::parse("magic:a"); }), HasSubstr("boosted"));
    EXPECT_THAT(refusal([] { Formula::parse("gam:"); }), HasSubstr("no covariates"));
}

}  // namespace
}  // namespace bsps::test
