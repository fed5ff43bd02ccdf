#include <Eigen/Cholesky>

#include "core/cartography/layers.h"
#include "core/intake/prepare.h"
#include "core/io/reader.h"
#include "core/narrative/findings.h"
#include "core/narrative/summary.h"
#include "core/project/project_file.h"
#include "core/settings/candidate_text.h"
#include "tests/support/known_weights.h"

namespace bsps::test {

namespace {

using testing::StartsWith;

Settings with_nothing_held_out(Settings settings) {
    settings.test_column.clear();
    return settings;
}

TEST(Verdicts, FollowTheTruthWithOrWithoutHeldOutRows) {
    for (const bool varying : {true, false}) {
        const KnownWeights design{.varying = varying, .rows = 3000};
        const auto held = fit(design.table(), design.settings());
        const auto left = fit(design.table(), with_nothing_held_out(design.settings()));
        for (const auto& run : {held, left}) {
            EXPECT_EQ(run->verdicts.better, Answer::yes);
            EXPECT_EQ(run->verdicts.weights_vary, varying ? Answer::yes : Answer::no);
            EXPECT_EQ(run->verdicts.calibrated, Answer::yes);
            EXPECT_THAT(do_weights_vary(*run).answer,
                        StartsWith(varying ? "Yes." : "No: one set of weights serves the whole map"));
            const std::vector<float> leaders = point_values(*run, {.layer = LayerId::leader});
            EXPECT_EQ(std::ranges::min(leaders) != std::ranges::max(leaders), varying);
        }
        EXPECT_EQ(held->evaluation->table.back().name, "constant_weights");
        EXPECT_THAT(is_it_better(*left).answer, HasSubstr("3,000 training rows, each left out in turn"));
        // Unlike the fit to the training rows, the estimate is not below the noise.
        EXPECT_GT(left->verdicts.own_score, 0.09);
        EXPECT_NEAR(left->verdicts.own_score / held->verdicts.own_score, 1, 0.1);
    }
}

// Refitting without each twentieth of these rows gives a typical error of 0.348. A few of them are outliers.
TEST(Verdicts, LeavingRowsOutOfOneFitAgreesWithRefittingDespiteOutliers) {
    const std::string folder = source_file("resources/examples/meuse/");
    const auto table = std::make_shared<Table>(read_table(folder + "samples.shp"));
    Settings settings{.response = "log_zinc"};
    for (const std::string name : {"river", "flood", "trend"})
        settings.candidates.push_back(candidate_from_file(name, folder + name + ".tif"));
    for (const Method method : {Method::mcmc, Method::vb}) {
        for (const std::uint64_t seed : {1, 2, 3, 4}) {
            settings.engine = {.method = method, .seed = seed};
            EXPECT_NEAR(std::sqrt(fit(table, settings)->verdicts.own_score), 0.348, 0.05) << seed;
        }
    }
}

// The response is a rough surface with next to no noise, so the fit all but passes through each row. Its covariance
// is known, and so is the error that the best possible prediction of each row from the others makes.
TEST(Verdicts, LeavingRowsOutDoesNotFlatterAFitWithLittleNoise) {
    constexpr Eigen::Index rows = 70;
    std::vector<double> ratios;
    for (const std::uint64_t seed : {1, 2, 3, 4, 5, 6}) {
        Random random(seed);
        const auto normals = [&] { return Eigen::VectorXd::NullaryExpr(rows, [&] { return random.normal(); }).eval(); };
        const Eigen::MatrixXd places = Eigen::MatrixXd::NullaryExpr(rows, 2, [&] { return random.uniform(); });
        const Eigen::MatrixXd covariance =
            Eigen::MatrixXd::NullaryExpr(rows, rows, [&](Eigen::Index a, Eigen::Index b) {
                return 0.2 * std::exp(-(places.row(a) - places.row(b)).norm() / 0.2) + (a == b ? 0.01 : 0);
            });
        const Eigen::VectorXd missed = covariance.llt().matrixL() * normals();
        const Eigen::VectorXd model = normals();
        std::string text = "x,y,response,a_mean\n";
        for (Eigen::Index i = 0; i < rows; ++i)
            text += fmt::format("{},{},{},{}\n", places(i, 0), places(i, 1), model[i] + missed[i], model[i]);
        const Scratch folder;
        const auto run =
            fit(std::make_shared<Table>(read_table(folder.write("a.csv", text))), {.response = "response"});
        const Eigen::MatrixXd precision = covariance.llt().solve(Eigen::MatrixXd::Identity(rows, rows));
        const double best = (precision * missed).cwiseQuotient(precision.diagonal()).squaredNorm() / rows;
        ratios.push_back(std::sqrt(run->verdicts.own_score / best));
    }
    EXPECT_THAT(ratios, testing::Each(testing::DoubleNear(1, 0.12)));
}

TEST(Verdicts, AMarginAllowsForRowsThatErrTogether) {
    // Twenty-five patches each have one error of sd 1, so the mean of all rows has an sd of 0.2.
    Random random(1);
    std::vector<Point> places;
    std::vector<double> errors;
    for (std::size_t patch = 0; patch < 25; ++patch) {
        const double error = random.normal();
        for (std::size_t row = 0; row < 25; ++row) {
            places.push_back({patch + random.uniform() / 10, random.uniform() / 10, 0});
            errors.push_back(error);
        }
    }
    EXPECT_NEAR(Districts(places).mean_of(errors).margin, 2.06 * std::sqrt(variance(errors) / 25), 0.1);
}

TEST(Verdicts, ACandidateThatDoesBetterAloneIsNamed) {
    // In the held-out rows, unlike the others, "a" is simply right.
    const KnownWeights design;
    const auto table = design.table();
    const auto run = fit(
        with_numbers(table, "response",
                     [&](std::size_t row) { return table->column(row % 3 == 0 ? "a_mean" : "response").numbers[row]; }),
        design.settings());
    EXPECT_EQ(run->verdicts.better, Answer::no);
    EXPECT_EQ(run->verdicts.calibrated, Answer::no);
    EXPECT_THAT(codes(run->warnings), Contains("worse_than_candidate"));
}

TEST(Verdicts, PredictionsThatDoNotAddUpAreReported) {
    const KnownWeights design;
    const auto table = design.table();
    EXPECT_THAT(codes(fit(table, design.settings())->warnings), Not(Contains("biased_predictions")));
    const auto raised = with_numbers(table, "response", [&](std::size_t row) {
        return table->column("response").numbers[row] + (row % 3 == 0 ? 0.5 : 0);
    });
    EXPECT_THAT(codes(fit(raised, design.settings())->warnings), Contains("biased_predictions"));
}

class Provenances : public testing::Test {
protected:
    /// "a" has moved most of the way to the response in the rows that it has seen.
    std::shared_ptr<const Table> having_seen(bool test_rows_too) const {
        return with_numbers(table, "a_mean", [&](std::size_t row) {
            const double honest = (table->column("a_mean").numbers[row] + 3 * table->column("b_mean").numbers[row]) / 4;
            return std::lerp(honest, table->column("response").numbers[row], test_rows_too || row % 3 != 0 ? 0.6 : 0);
        });
    }

    std::shared_ptr<const bsps::Run> stated(const std::string& word) const {
        Settings settings = design.settings(Method::vb);
        for (const char* source : {"a=a_mean", "b=b_mean"})
            settings.candidates.push_back(parse_candidates(source + (":fitted=" + word), table.get()).at(0));
        return fit(table, settings);
    }

    KnownWeights design{.noise = [](double, Random& random) { return random.normal(); }};
    std::shared_ptr<const Table> table = design.table();
};

TEST_F(Provenances, ACandidateThatSawEveryRowIsFoundWithoutAVariance) {
    const auto run = fit(having_seen(true), design.settings());
    EXPECT_THAT(run->warnings.at(0).message, HasSubstr("\"a\" fits the training rows as if it had seen them"));
    EXPECT_EQ(run->verdicts.better, Answer::unclear);
    EXPECT_NE(run->verdicts.calibrated, Answer::yes);
    EXPECT_THAT(is_it_better(*run).answer, StartsWith("It cannot be told."));
}

TEST_F(Provenances, RowsThatItDidNotSeeSetTheWidthOfTheIntervals) {
    const auto run = fit(having_seen(false), design.settings());
    EXPECT_NEAR(run->evaluation->table[0].scores[Metric::coverage], 0.95, 0.025);
    const Rows test = run->data->rows_with(Role::test);
    const auto inside = [&](std::size_t row) {
        return run->data->observed[row] > run->results.lower[row] && run->data->observed[row] < run->results.upper[row];
    };
    EXPECT_GT(std::ranges::count_if(test, inside), 0.925 * test.size());
}

TEST_F(Provenances, AnHonestCandidateIsNotAccusedOfBeingGood) {
    Random random(8);
    auto good = with_numbers(table, "a_mean", [&](std::size_t row) {
        return table->column("response").numbers[row] + 0.1 * random.normal();
    });
    EXPECT_TRUE(prepare(*good, with_nothing_held_out(design.settings())).data.warnings.empty());
    good = with_numbers(with_numbers(good, "a_var", [](std::size_t) { return 0.1; }), "b_var",
                        [](std::size_t) { return 22; });
    EXPECT_TRUE(prepare(*good, with_nothing_held_out(design.settings())).data.warnings.empty());
}

TEST_F(Provenances, EveryClaimSaysWhatItRestsOn) {
    EXPECT_THAT(is_it_better(*stated("unknown")).answer,
                HasSubstr("This assumes that the attached models had not seen"));
    EXPECT_THAT(is_it_better(*stated("out-of-fold")).answer,
                testing::AllOf(StartsWith("Yes."), HasSubstr("are stated not to have seen")));
    EXPECT_EQ(stated("in-sample")->verdicts.better, Answer::unclear);
}

TEST(Refit, ScoresAreOfTheFirstFitAndMapsOfTheSecond) {
    const Scratch folder;
    const KnownWeights design{.rows = 300};
    Settings settings = design.settings();
    settings.candidates = {{.name = "a", .mean = "a_mean"}, {.name = "m", .model = "linear:b_mean"}};
    const auto table = design.table();
    const auto first = fit(table, settings);
    const auto whole = fit(table, with_nothing_held_out(settings));
    settings.refit = true;
    save_project(Project{.table = table}.with_run(fit(table, settings)), folder / "p.gpkg");
    const bsps::Run run = load_project(folder / "p.gpkg").latest_run();
    EXPECT_EQ(run.results.predicted, whole->results.predicted);
    EXPECT_EQ(scores_text(run.evaluation->table, design.family), scores_text(first->evaluation->table, design.family));
    EXPECT_EQ(is_it_better(run).answer, is_it_better(*first).answer);
    EXPECT_EQ(largest_gap(doubles(point_values(run, {.layer = LayerId::error})),
                          doubles(point_values(*first, {.layer = LayerId::error}))),
              0);
    EXPECT_EQ(continue_run(run, 10)->verdicts.own_score, first->verdicts.own_score);
}

TEST(Refit, AStopBetweenTheFitsLeavesTheFirstToContinue) {
    const KnownWeights design{.rows = 300};
    Settings settings = design.settings();
    settings.refit = true;
    std::stop_source stop;
    std::atomic<int> starts = 0;
    const auto stopped = fit(design.table(), settings, Job(stop.get_token(), [&](const Progress& progress) {
                                 if (progress.phase == "Finding neighbours" && progress.fraction == 0 && ++starts == 2)
                                     stop.request_stop();
                             }));
    EXPECT_TRUE(stopped->stopped && !stopped->first_fit);
    EXPECT_TRUE(continue_run(*stopped, 10)->first_fit);
}

}  // namespace

}  // namespace bsps::test
