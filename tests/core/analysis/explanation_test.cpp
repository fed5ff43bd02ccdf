#include <nlohmann/json.hpp>

#include "core/narrative/explanation_text.h"
#include "core/settings/candidate_text.h"
#include "tests/support/known_errors.h"
#include "tests/support/known_weights.h"

namespace bsps::test {
namespace {

double part_named(const Explanation& explanation, const std::string& name) {
    return explanation.parts
        .at(std::ranges::find(explanation.parts, name, &Explanation::Part::name) - explanation.parts.begin())
        .value;
}

/// Any mixture of attached and built-in candidates, covariates of the weights, dates, exposures and logs.
std::shared_ptr<const Run> any_run(Family family, std::uint64_t seed) {
    Random random(seed);
    const auto coin = [&] { return random.uniform() < 0.5; };
    const KnownErrors design{
        .family = family, .rows = 120 + random.below(120), .seed = seed, .stations = random.below(4) == 0 ? 15U : 0U};
    Settings settings = design.settings(std::array{"", "ground", "height,dice"}.at(random.below(3)));
    auto table = table_of(design.csv());
    if (coin()) settings.candidates.push_back(parse_model("own=linear:height,ground,dice"));
    if (coin()) settings.candidates.push_back(parse_model("trees=forest:height,dice,@xy"));
    if (family->exposure && coin()) {
        table = with_numbers(table, "effort", [&](std::size_t) { return 0.5 + random.uniform(); });
        settings.exposure = "effort";
    }
    if (family->loggable && coin()) {
        const auto plain = table;
        table = with_numbers(plain, "response",
                             [&](std::size_t row) { return std::exp(plain->column("response").numbers[row]); });
        settings.log_response = true;
    }
    return fit(table, settings);
}

class PartsOfAPrediction : public testing::TestWithParam<Family> {};

TEST_P(PartsOfAPrediction, AddUpOnTheLinkScaleAndInTheUsersUnits) {
    for (std::uint64_t seed = 1; seed <= 6; ++seed) {
        const auto run = any_run(GetParam(), seed);
        const auto link = [&](double value) {
            if (GetParam()->link.probability) return std::log(value / (1 - value));
            return GetParam()->exposure || run->settings.log_response ? std::log(value) : value;
        };
        for (const std::size_t row :
             select(run->data->usable_rows(), spread_indices(run->data->usable_rows().size(), 7))) {
            const Explanation explanation = Explanation::of(*run, row);
            const auto json = nlohmann::json::parse(explanation_json(*run, explanation));
            ASSERT_EQ(json["predicted"], run->results.predicted[row]);
            double on_link = link(json["base"]);
            for (const double part : json["parts"]) on_link += part;
            EXPECT_NEAR(on_link, link(json["predicted"]), 1e-6) << "seed " << seed << ", row " << row;
            double in_units = explanation.base;
            for (const ShownPart& part : shown_parts(*run, explanation, 4)) in_units += part.amount;
            EXPECT_NEAR(in_units, explanation.predicted, 1e-3 * std::abs(explanation.predicted) + 1e-3);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Each, PartsOfAPrediction, testing::ValuesIn(Family::all()));

TEST(Explanation, ACovariatesPartIsItsKnownEffect) {
    const KnownErrors design{.rows = 400};
    const auto plain = table_of(design.csv());
    const std::vector<double>& height = plain->column("height").numbers;
    Random random(3);
    const auto table = with_numbers(plain, "response", [&](std::size_t row) {
        return 0.01 * height[row] + (plain->column("ground").text(row) == "town" ? 4 : 0) + 0.1 * random.normal();
    });
    Settings settings = design.settings();
    settings.candidates = {parse_model("own=linear:height,ground,dice")};
    const auto run = fit(table, settings);
    const double typical = quantile(select(height, run->data->rows_with(Role::train)), 0.5);
    for (const std::size_t row : {0, 1, 2, 3, 4, 5}) {
        const Explanation explanation = Explanation::of(*run, row);
        EXPECT_NEAR(part_named(explanation, "height"), 0.01 * (height[row] - typical), 0.1);
        EXPECT_NEAR(part_named(explanation, "ground"), plain->column("ground").text(row) == "town" ? 4 : 0, 0.1);
        EXPECT_NEAR(part_named(explanation, "dice"), 0, 0.05);
        EXPECT_NEAR(explanation.base, 0.01 * typical, 0.1);
        const std::size_t alike = explanation.comparables.similar.front();
        EXPECT_NEAR(height[alike], height[row], 60);
        EXPECT_EQ(plain->column("ground").text(alike), plain->column("ground").text(row));
    }
}

TEST(Explanation, AModelsPartIsItsWeightTimesItsDeparture) {
    const auto run = KnownErrors{.rows = 400}.fit();
    const Rows training = run->data->rows_with(Role::train);
    const std::vector<double>& b = run->table->column("b").numbers;
    const Explanation explanation = Explanation::of(*run, 7);
    EXPECT_NEAR(part_named(explanation, "b"), run->results.mean[2][7] * (b[7] - mean(select(b, training))), 1e-5);
    EXPECT_NEAR(explanation.base, mean(select(run->data->observed, training)), 0.03);
    EXPECT_EQ(explanation.guesses[1], b[7]);
    const auto gap = [&](std::size_t row) {
        return std::hypot(run->data->x[row] - run->data->x[7], run->data->y[row] - run->data->y[7]);
    };
    EXPECT_EQ(explanation.comparables.nearest.front(), std::ranges::min(training, {}, gap));
}

TEST(Explanation, FindsARowByItsIdAndDateOrSaysWhyNot) {
    const KnownErrors design{.rows = 120, .stations = 10};
    const auto run = design.fit();
    EXPECT_EQ(find_row(*run, "P3", "2001-03"), 23);
    EXPECT_THAT(refusal([&] { find_row(*run, "P3"); }), HasSubstr("is the ID of 12 rows. Name the date"));
    EXPECT_THAT(refusal([&] { find_row(*run, "4"); }), HasSubstr("No row has \"4\" in the column \"id\""));
    Settings unnamed = design.settings();
    unnamed.id.clear();
    const auto numbered = fit(
        with_column(*run->table, "x",
                    [&](std::size_t row) { return row == 1 ? "" : std::string(run->table->column("x").text(row)); }),
        unnamed);
    EXPECT_EQ(find_row(*numbered, "120"), 119);
    EXPECT_THAT(refusal([&] { find_row(*numbered, "121"); }), HasSubstr("from 1 to 120"));
    EXPECT_THAT(refusal([&] { Explanation::of(*numbered, 1); }), HasSubstr("was skipped"));
}

}  // namespace
}  // namespace bsps::test
