#include "core/analysis/predict.h"
#include "core/model/link_ceiling.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

std::shared_ptr<const Table> with_cell(const std::shared_ptr<const Table>& table, const std::string& name,
                                       std::size_t at, double value) {
    return with_numbers(table, name,
                        [&](std::size_t row) { return row == at ? value : table->column(name).numbers[row]; });
}

std::string message_of(const Notices& notices, Warning code) {
    const auto found = std::ranges::find(notices, code, &Notice::code);
    return found == notices.end() ? "" : found->message;
}

TEST(CandidateBounds, SpanTheResponsesAndTheFencesAndHalfAsMuchAgain) {
    // The first candidate's quartiles are 21 and 23, so its upper fence is 26, whatever its wild value is.
    const Observations data{.family = families::gaussian(),
                            .response = {0, 1, 2, 3, 10},
                            .candidates = {{.mean = {20, 21, 22, 23, 1e6}}, {.mean = {4, 4, 5, 6, 6}}}};
    const std::vector<CandidateBounds> bounds = bounds_of(data, identity_link());
    EXPECT_THAT(bounds[0], testing::FieldsAre(-13, 39));
    EXPECT_THAT(bounds[1], testing::FieldsAre(-5, 15));
    const auto bounded = [&](double first) {
        std::array means{first, 5.0};
        apply_bounds(bounds, identity_link(), means);
        return means;
    };
    EXPECT_THAT(bounded(38), ElementsAre(38, 5));
    EXPECT_NEAR(bounded(39.01)[0], 39, 1e-3);
    EXPECT_NEAR(bounded(1e6)[0], 5, 1e-3);
}

TEST(WildResults, ACandidateFarOutsideItsRangeDoesNotRunAway) {
    for (const Family family : {families::gaussian(), families::count(), families::amount()}) {
        const KnownWeights design{.family = family, .rows = 300};
        const auto run = fit(with_cell(design.table(), "a_mean", 7, family->additive ? 1e7 : 40), design.settings());
        EXPECT_EQ(outcome_of(*run, "candidate_bounds"), "bounded") << family->name;
        EXPECT_LT(design.recovery(*run).first, 0.25) << family->name;
        const Cells far = predict_table(*run, *table_of("x,y,a_mean,b_mean\n0.9,0.5,60,1\n0.1,0.5,45,45\n"));
        EXPECT_LT(std::ranges::max(far.results.predicted), 5 * std::ranges::max(run->data->observed)) << family->name;
    }
}

TEST(LinkCeiling, KeepsTheMomentsOfTheBentLink) {
    Random random(1);
    for (const double location : {-6.0, -1.0, 2.0}) {
        std::vector<double> draws(400'000);
        for (double& draw : draws) {
            const double link = location + 0.8 * random.normal();
            draw = std::exp(link > 0 ? link / (1 + 2 * link) : link);
        }
        const auto [centre, spread] = bent_moments(location + 3, 0.64, 3);
        EXPECT_NEAR(std::exp(centre - 3 + spread / 2) / mean(draws), 1, 0.01) << location;
        EXPECT_NEAR(std::expm1(spread) * square(mean(draws)) / variance(draws), 1, 0.05) << location;
    }
}

TEST(LinkCeiling, LeavesASureMeanAboveItInsideItsInterval) {
    const std::shared_ptr<const Predictive> logged = logged_response(0, 3);
    const Prediction sure{.location = 3.4, .noise_variance = 1e-4};
    EXPECT_NEAR(logged->mean(sure), std::exp(3.4), 0.01);
    EXPECT_LT(logged->interval(sure, 0.95).first, logged->mean(sure));
}

TEST(WildResults, ALogLinkDoesNotMultiplyTheDoubtAboutAWeight) {
    // The response follows a power of a skewed variable, which the candidate takes unlogged.
    Random random(3);
    std::string csv = "x,y,response,size";
    for (int row = 0; row < 80; ++row) {
        const double size = std::exp(1.6 * random.normal());
        csv += fmt::format("\n{},{},{},{}", random.uniform(), random.uniform(),
                           1 + random.poisson(15 * std::pow(size, 0.7)), size);
    }
    for (const bool counted : {true, false}) {
        const auto run = fit(table_of(csv), {.response = "response",
                                             .family = counted ? families::count() : families::gaussian(),
                                             .log_response = !counted,
                                             .candidates = {{.name = "m", .model = "linear:size"}}});
        EXPECT_LT(std::ranges::max(run->results.predicted), 2.5 * std::ranges::max(run->data->observed)) << counted;
    }
}

TEST(WildResults, APredictionFarBeyondTheDataIsWarnedOfAndWithholdsEveryYes) {
    // "a" is right but for a factor of 10, so its weight is large, and a value within its bounds goes far.
    const KnownWeights design{.rows = 600};
    const auto plain = design.table();
    Random random(2);
    const auto table = with_numbers(
        with_numbers(
            plain, "a_mean",
            [&](std::size_t row) { return (plain->column("response").numbers[row] + 0.3 * random.normal()) / 10; }),
        "response", [&](std::size_t row) { return row == 3 ? missing : plain->column("response").numbers[row]; });
    const auto calm = fit(table, design.settings());
    EXPECT_THAT(codes(calm->warnings), Not(Contains("wild_predictions")));
    EXPECT_EQ(calm->verdicts.better, Answer::yes);
    EXPECT_THAT(codes(predict_table(*calm, *table_of("x,y,a_mean,b_mean\n0.5,0.5,9,0\n")).data.warnings),
                Contains("wild_predictions"));

    const auto wild = fit(with_cell(table, "a_mean", 3, 9), design.settings());
    EXPECT_THAT(codes(wild->warnings), Contains("wild_predictions"));
    EXPECT_THAT((std::array{wild->verdicts.better, wild->verdicts.calibrated, wild->verdicts.weights_vary}),
                Not(Contains(Answer::yes)));

    const Scratch folder;
    const std::string header = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 0.5\n";
    const RasterInputs rasters{
        {{"a", folder.write("a.asc", header + "0.1 9\n")}, {"b", folder.write("b.asc", header + "0.1 0.1\n")}}};
    const StagedFile file(folder / "map.tif");
    EXPECT_THAT(codes(predict_raster(*calm, rasters, {.like = folder / "a.asc"}, file)), Contains("wild_predictions"));
}

TEST(OutlyingRows, OneStrayResponsePlaceOrCovariateIsNamedAndHarmsNoOtherRow) {
    const KnownWeights design{.varying = false, .rows = 150};
    Settings settings = design.settings(Method::vb);
    settings.candidates = {{.name = "a", .mean = "a_mean"}, {.name = "line", .model = "linear:b_mean"}};
    const auto clean = fit(design.table(), settings);
    EXPECT_EQ(message_of(clean->warnings, Warning::outlying_row), "");
    for (const char* column : {"response", "y", "b_mean"}) {
        const auto table = with_cell(design.table(), column, 37, 5000);
        const auto run = fit(table, settings);
        EXPECT_THAT(message_of(run->warnings, Warning::outlying_row), HasSubstr("row 38")) << column;
        EXPECT_EQ(outcome_of(*run, "outlying_rows"), "left_out") << column;
        EXPECT_NEAR(run->verdicts.own_score / clean->verdicts.own_score, 1, 0.1) << column;

        Settings keeping = settings;
        keeping.outliers = Outliers::keep;
        const auto kept = fit(table, keeping);
        EXPECT_EQ(outcome_of(*kept, "outlying_rows"), "kept") << column;
        EXPECT_EQ(kept->data->roles[37], Role::train) << column;
    }
}

TEST(OutlyingRows, TheTailOfASkewedResponseIsNotStray) {
    std::size_t accused = 0;
    for (std::uint64_t seed = 1; seed <= 100; ++seed) {
        const KnownWeights design{.rows = 90, .seed = seed};
        Random random(seed + 1000);
        const auto table =
            with_numbers(design.table(), "response", [&](std::size_t) { return std::exp(1.5 * random.normal()); });
        accused += warns_of(prepare(*table, design.settings()).data.warnings, Warning::outlying_row) ? 1 : 0;
    }
    EXPECT_LE(accused, 1);
}

TEST(HeldOutRows, NeverSetTheIntervalsOfAnHonestCandidateButShowThemTooNarrow) {
    const KnownWeights design{.rows = 450};
    const auto calm = design.table();
    Random random(5);
    const auto rough = with_numbers(calm, "response", [&](std::size_t row) {
        return calm->column("response").numbers[row] + (row % 3 == 0 ? random.normal() : 0);
    });
    Settings settings = design.settings();
    settings.candidates = {{.name = "a", .mean = "a_mean", .fitted = Provenance::out_of_fold},
                           {.name = "b", .mean = "b_mean"}};
    const auto first = fit(calm, settings);
    const auto second = fit(rough, settings);
    EXPECT_EQ(second->results.upper, first->results.upper);
    EXPECT_THAT(codes(first->warnings), Not(Contains("narrow_intervals"))) << first->verdicts.coverage.value;
    EXPECT_THAT(codes(second->warnings), Contains("narrow_intervals"));
    EXPECT_THAT(codes(second->warnings), Not(Contains("in_sample_candidate")));
}

}  // namespace
}  // namespace bsps::test
