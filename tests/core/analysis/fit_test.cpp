#include <regex>

#include "core/analysis/area.h"
#include "core/analysis/validate.h"
#include "core/base/limits.h"
#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/intake/prepare.h"
#include "core/narrative/findings.h"
#include "core/narrative/summary.h"
#include "core/study/study.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

Settings with_models(Settings settings, const std::vector<std::string>& formulas) {
    for (const std::string& formula : formulas)
        settings.candidates.push_back({.name = formula.substr(0, 3), .model = formula});
    return settings;
}

class EveryEngine : public testing::TestWithParam<std::tuple<Family, Method, PriorSet>> {};

TEST_P(EveryEngine, FindsTheRightModelInEachHalfWithoutSeeingTheTestRows) {
    const auto [family, method, priors] = GetParam();
    const auto table = table_of(two_halves_csv(400, family));
    Settings settings = halves_settings(method);
    settings.family = family;
    settings.engine.priors = priors;
    if (method == Method::gibbs) settings.engine.warmup = settings.engine.draws = 400;
    const auto run = fit(table, settings);
    std::size_t right = 0;
    for (std::size_t row = 0; row < table->rows(); ++row) {
        right += (run->results.leader[row] == 0) == (run->data->x[row] < 0.5) ? 1 : 0;
        double link = run->posterior->model.scaling.centre + run->results.mean[0][row];
        for (std::size_t j = 0; j < 2; ++j)
            link += run->results.mean[j + 1][row] *
                    (run->data->candidates[j].mean[row] - run->posterior->model.scaling.centre);
        const Prediction& own = run->results.predictions[row];
        if (link + 6 * std::sqrt(own.variance()) > run->posterior->model.link_ceiling.value_or(infinity)) continue;
        EXPECT_NEAR(own.location, link, 1e-5);
    }
    EXPECT_GT(right, 340);
    const Metric metric = family->classes ? Metric::brier : Metric::crps;
    for (const ScoreLine& rival : std::span(run->evaluation->table).subspan(1))
        EXPECT_LT(run->evaluation->table[0].scores[metric], rival.scores[metric]) << rival.name;

    const auto changed = with_column(*table, "response", [&](std::size_t row) {
        return row % 5 == 0 ? "1" : std::string(table->column("response").text(row));
    });
    const auto again = fit(changed, settings);
    EXPECT_EQ(again->results.predicted, run->results.predicted);
    EXPECT_EQ(again->results.upper, run->results.upper);
}

INSTANTIATE_TEST_SUITE_P(Default, EveryEngine,
                         testing::Combine(testing::Values(families::gaussian(), families::binary(), families::count()),
                                          testing::Values(Method::mcmc, Method::vb),
                                          testing::Values(PriorSet::standard)));
INSTANTIATE_TEST_SUITE_P(Paper, EveryEngine,
                         testing::Combine(testing::Values(families::gaussian(), families::binary()),
                                          testing::Values(Method::gibbs, Method::vb),
                                          testing::Values(PriorSet::paper)));

TEST(Invariance, UnitsAndProjectionMoveTheWeightsByNoMoreThanMonteCarloError) {
    const auto table = table_of(two_halves_csv(200));
    Settings settings = halves_settings(Method::mcmc);
    settings.crs = "EPSG:4326";
    settings.engine = {.draws = 400};
    const auto base = fit(table, settings);
    auto scaled = table;
    for (const char* name : {"response", "west_mean", "east_mean", "west_var", "east_var"}) {
        scaled = with_column(*scaled, name, [&](std::size_t row) {
            return exact_text(table->column(name).numbers[row] * (std::string_view(name).ends_with("var") ? 1e6 : 1e3));
        });
    }
    const auto larger = fit(scaled, settings);
    // Web Mercator, by its formula.
    constexpr double metres_per_degree = 6378137 * std::numbers::pi / 180;
    auto moved = with_column(
        *table, "x", [&](std::size_t row) { return exact_text(metres_per_degree * table->column("x").numbers[row]); });
    moved = with_column(*moved, "y", [&](std::size_t row) {
        return exact_text(6378137 * std::asinh(std::tan(table->column("y").numbers[row] * std::numbers::pi / 180)));
    });
    Settings projected = settings;
    projected.crs = "EPSG:3857";
    settings.engine.seed = 2;
    const double monte_carlo = rms_gap(base->results.mean[1], fit(table, settings)->results.mean[1]);
    EXPECT_LT(rms_gap(base->results.mean[1], larger->results.mean[1]), 1.5 * monte_carlo);
    EXPECT_LT(rms_gap(base->results.mean[1], fit(moved, projected)->results.mean[1]), 1.5 * monte_carlo);
}

TEST(Invariance, TheOrderOfRowsAndCandidatesAndTheThreadsChangeNothing) {
    const std::vector<std::string> lines = split(two_halves_csv(150), '\n');
    Settings settings = with_models(halves_settings(Method::mcmc), {"boosted:u,v,@xy", "linear/district:u,v"});
    settings.candidates.push_back({.name = "west", .mean = "west_mean"});
    settings.test_column.clear();
    settings.holdout = 0.2;
    const auto base = fit(table_of(join(lines, "\n")), settings);
    for (const std::uint64_t seed : {1, 2, 3}) {
        const std::vector<std::size_t> order = Random(seed).permutation(150);
        std::string csv = lines[0];
        for (const std::size_t row : order) csv += "\n" + lines[row + 1];
        std::ranges::rotate(settings.candidates, settings.candidates.begin() + 1);
        limit_threads(seed);
        const auto run = fit(table_of(csv), settings);
        const std::size_t west = std::ranges::find(run->data->names, "west") - run->data->names.begin();
        EXPECT_EQ(run->results.mean[west + 1], select(base->results.mean[3], order));
        EXPECT_LT(largest_gap(run->results.predicted, select(base->results.predicted, order)), 1e-12);
    }
    limit_threads(0);
}

TEST(Honesty, NoHeldOutResponseReachesAnyCandidateItsTuningOrTheSynthesis) {
    const auto table = table_of(two_halves_csv(150));
    const auto changed = with_column(*table, "response", [&](std::size_t row) {
        return row % 5 == 0 ? std::to_string(row) : std::string(table->column("response").text(row));
    });
    const Settings settings =
        with_models(halves_settings(), {"linear/district:u,v", "quadratic:u", "gam:u,v,@xy", "gwr:u,v", "spatial:u",
                                        "boosted:u,v,@xy", "forest:u,v,district"});
    const auto first = fit(table, settings);
    const auto second = fit(changed, settings);
    for (std::size_t j = 0; j < settings.candidates.size(); ++j) {
        EXPECT_EQ(first->data->candidates[j].mean, second->data->candidates[j].mean) << first->data->names[j];
        EXPECT_EQ(first->data->candidates[j].variance, second->data->candidates[j].variance) << first->data->names[j];
    }
    for (std::size_t line = 0; line < first->evaluation->table.size(); ++line)
        EXPECT_EQ(first->evaluation->forecasters[line].points, second->evaluation->forecasters[line].points);
    EXPECT_THAT(refusal([&] { fit(table, with_models(halves_settings(), {"linear:response"})); }),
                HasSubstr("among its covariates"));
}

TEST(Fit, AwkwardPlacesAndCandidatesStillFit) {
    const auto table = table_of(two_halves_csv(120));
    const auto expect_fit = [&](const std::shared_ptr<const Table>& data, const Settings& settings) {
        const auto run = fit(data, settings);
        EXPECT_LT(run->evaluation->table[0].scores[Metric::mse], 4);
        EXPECT_TRUE(std::ranges::all_of(run->results.upper, [](double value) { return std::isfinite(value); }));
        return run->posterior->sites.size();
    };
    const auto on_line = with_column(*table, "y", [](std::size_t) { return "3"; });
    const auto placed = [&](double jitter) {
        return with_column(*on_line, "x", [&](std::size_t row) {
            return exact_text(1e5 * std::ceil(4 * table->column("x").numbers[row]) + jitter * row);
        });
    };
    for (const Method method : {Method::mcmc, Method::gibbs, Method::vb}) {
        Settings settings = halves_settings(method);
        expect_fit(on_line, settings);
        EXPECT_EQ(expect_fit(placed(0), settings), 4);
        EXPECT_EQ(expect_fit(placed(0.001), settings), 96);
        for (std::size_t j = 0; j < 20; ++j) {
            settings.candidates.push_back(
                {.name = fmt::format("c{}", j), .mean = j % 2 == 0 ? "west_mean" : "east_mean"});
            if (j == 0 || j == 19) expect_fit(table, settings);
        }
    }
    EXPECT_THAT(refusal([&] { fit(with_column(*on_line, "x", [](std::size_t) { return "1"; }), halves_settings()); }),
                HasSubstr("one place"));
    Settings dense = halves_settings();
    dense.engine.neighbours = all_neighbours;
    EXPECT_THAT(refusal([&] { fit(table_of(two_halves_csv(2 * limits::dense_sites)), dense); }),
                HasSubstr("at most 2000 sites"));
}

TEST(Fit, AnInSampleCandidateCannotShrinkTheIntervalsBelowItsOwn) {
    const auto table = table_of(two_halves_csv(300));
    const auto leaky = with_column(*table, "west_mean", [&](std::size_t row) {
        return exact_text(table->column("response").numbers[row] + 0.01 * std::sin(row));
    });
    Settings settings = halves_settings();
    settings.candidates = {
        {.name = "west", .mean = "west_mean", .uncertainty = Uncertainty::variance, .spread = {"west_var"}}};
    const Results results = fit(leaky, settings)->results;
    EXPECT_GT(results.upper[0] - results.lower[0], 0.95 * 2 * 1.96 * std::sqrt(0.04));
}

TEST(Fit, TheLogTransformReportsInTheUsersUnits) {
    const auto table = table_of(two_halves_csv(150));
    const auto raised = [&](double power) {
        auto raw = table;
        for (const char* name : {"response", "west_mean", "east_mean"})
            raw = with_column(*raw, name, [&](std::size_t row) {
                return exact_text(std::exp(power * table->column(name).numbers[row]));
            });
        return raw;
    };
    Settings settings = halves_settings();
    settings.candidates = {{.name = "west", .mean = "west_mean"}, {.name = "east", .mean = "east_mean"}};
    settings.log_response = true;
    const Results results = fit(raised(1), settings)->results;
    for (std::size_t row = 0; row < 150; ++row) {
        const Prediction& own = results.predictions[row];
        const double trimmed = own.location + own.variance() / 2 - std::log(results.predicted[row]);
        EXPECT_GT(trimmed, -1e-6);
        EXPECT_TRUE(own.location > 0 || trimmed < 1e-4) << trimmed;  // the largest responses are near e⁵
    }

    // It is the model of the logarithms where the ceiling is out of reach, and the dispersion has no slopes, whose
    // priors are tighter in logs.
    constexpr double power = 0.02;
    settings.engine.noise = Noise::normal;
    const Results narrow = fit(raised(power), settings)->results;
    settings.log_response = false;
    const Results logs = fit(table, settings)->results;
    std::vector<double> gaps(150);
    for (std::size_t row = 0; row < 150; ++row)
        gaps[row] = std::abs(std::log(narrow.lower[row]) / power - logs.lower[row]);
    EXPECT_LT(quantile(gaps, 0.5), 0.05 * mean(logs.predicted_sd));
}

TEST(Fit, ACountScalesWithItsExposure) {
    const auto table =
        with_column(*table_of(two_halves_csv(150, families::count())), "effort", [](std::size_t) { return "1"; });
    Settings settings = halves_settings();
    settings.family = families::count();
    settings.exposure = "effort";
    const double once = fit(table, settings)->results.predicted[0];
    EXPECT_NEAR(fit(with_column(*table, "effort", [](std::size_t row) { return row == 0 ? "3" : "1"; }), settings)
                    ->results.predicted[0],
                3 * once, 1e-9);
}

TEST(Findings, FollowTheNumbers) {
    const auto table = table_of(two_halves_csv(400));
    Settings settings = halves_settings(Method::mcmc);
    const Finding unconverged = did_it_converge(*fit(table, settings));
    EXPECT_EQ(unconverged.tone, Tone::bad);
    EXPECT_THAT(unconverged.answer, testing::StartsWith("The chains still disagree"));

    settings.engine = {};
    const auto run = fit(table, settings);
    EXPECT_THAT(is_it_better(*run).answer, testing::StartsWith("Yes. On 80 held-out rows"));
    EXPECT_TRUE(std::regex_search(who_leads(*run).answer.c_str(), std::regex("west[^;]*mostly in the west")))
        << who_leads(*run).answer;
    EXPECT_EQ(did_it_converge(*run).tone, Tone::good);
    bsps::Run diverged = *run;
    diverged.convergence.value().divergent_share = 0.011;
    EXPECT_EQ(did_it_converge(diverged).tone, Tone::bad);
    EXPECT_THAT(did_it_converge(diverged).answer, HasSubstr("over 1% of their moves diverged"));
    EXPECT_EQ(summarise_area(*run, indices(400)).scores[0].scores.values[0],
              run->evaluation->table[0].scores.values[0]);

    // With one model that is the truth everywhere, there is nothing to gain.
    const auto perfect = with_column(*table, "west_mean", [&](std::size_t row) {
        return std::string(table->column(run->data->x[row] < 0.5 ? "west_mean" : "east_mean").text(row));
    });
    const Finding tie = is_it_better(*fit(perfect, halves_settings()));
    EXPECT_NE(tie.tone, Tone::good);
    EXPECT_THAT(tie.answer, testing::StartsWith("No"));
}

TEST(Findings, PlacesFollowTheMapAndAnUnsureLeadIsCalledSo) {
    // Three quarters of the sites crowd into the far east, so the middle of the map lies west of most of them.
    const auto even = table_of(two_halves_csv(400));
    const auto table = with_column(*even, "x", [&](std::size_t row) {
        return exact_text(row % 4 == 0 ? even->column("x").numbers[row] : 0.9 + even->column("x").numbers[row] / 10);
    });
    bsps::Run run = *fit(table, halves_settings());
    for (std::size_t row = 0; row < table->rows(); ++row) {
        run.results.leader[row] =
            std::abs(run.data->x[row] - 0.5) < 0.2 && std::abs(run.data->y[row] - 0.5) < 0.2 ? 0 : 1;
        run.results.leader_probability[row] = 0.9F;
    }
    EXPECT_THAT(who_leads(run).answer, HasSubstr("mostly in the centre. The lead is clear at 100% of the sites."));
    std::ranges::fill(run.results.leader, 0.0F);
    std::ranges::fill(run.results.leader_probability, 0.6F);
    EXPECT_EQ(who_leads(run).answer,
              "None clearly: the weights are too unsure to rank. The model west has the largest weight everywhere.");
}

TEST(Validation, RefitsInsideEachFoldAndKeepsFinishedFoldsOnAStop) {
    const auto table = table_of(two_halves_csv(200));
    Settings settings = with_models(halves_settings(), {"linear:u", "gam:v"});
    const ValidationPlan plan{Scheme::blocks, 4, 2};
    const Validation whole = validate(table, settings, plan);
    EXPECT_EQ(does_it_hold_up(whole).tone, Tone::good);

    // A fold's scores are those of a plain fit that holds out the same rows.
    const std::vector<std::size_t> folds = assign_folds(prepare(*table, settings).data, plan, 1, 1);
    const auto marked =
        with_column(*table, "split", [&](std::size_t row) { return folds[row] == 2 ? "test" : "train"; });
    EXPECT_EQ(fit(marked, settings)->evaluation->table[0].scores[Metric::mse],
              whole.folds[6].table[0].scores[Metric::mse]);

    std::stop_source stop;
    const Validation part = validate(table, settings, plan, Job(stop.get_token(), [&](const Progress& progress) {
                                         if (progress.phase == "Validating" && progress.fraction > 0)
                                             stop.request_stop();
                                     }));
    EXPECT_THAT(codes(part.warnings), Contains("stopped_early"));
    EXPECT_EQ(validation_json(validate(table, settings, plan, {}, &part)), validation_json(whole));
}

TEST(Validation, AFoldWithOneClassIsNamed) {
    const auto table =
        with_column(*table_of(two_halves_csv(60)), "response", [](std::size_t row) { return row < 2 ? "1" : "0"; });
    EXPECT_THAT(refusal([&] {
                    validate(table, halves_settings(), {Scheme::random, 5, 1});
                }),
                HasSubstr("has only one class"));
}

TEST(Study, TheSynthesisHalvesTheErrorOfAveragingInTwoRegions) {
    const ScoreTable table =
        run_study({.replicates = 10, .engine = {.priors = PriorSet::paper, .warmup = 40, .draws = 50}});
    ASSERT_EQ(table.at(3).name, "average");
    EXPECT_LT(table[0].scores[Metric::mse], table[3].scores[Metric::mse] / 2);
    EXPECT_EQ(table.back().name, "bsps_ad2");
}

}  // namespace
}  // namespace bsps::test
