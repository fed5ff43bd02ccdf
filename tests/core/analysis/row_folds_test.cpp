#include "core/analysis/row_folds.h"

#include "core/intake/built_model.h"
#include "core/selection/choose.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(RowFolds, GiveATargetToTheTrainingRowsAloneAndKeepAPlaceTogether) {
    const Scratch folder;
    std::string csv = "x,y,cases,people,split\n";
    for (int row = 0; row < 120; ++row)
        csv += fmt::format("{},{},{},{},{}\n", row % 8, row % 5, row % 7, 10 + row, row >= 100 ? "test" : "train");
    folder.write("cases.csv", csv);
    const std::string command =
        "bsps folds cases.csv --response cases --test split=test --json --overwrite --out folds.csv ";
    for (const auto& [options, scale] : {std::pair{"--family count --exposure people", "rate"},
                                         {"--family binomial --trials people", "probability"}}) {
        EXPECT_THAT(folder.must(command + options), HasSubstr(fmt::format(R"("scale": "{}")", scale)));
        const auto table = table_of(contents_of(folder / "folds.csv"));
        const std::vector<double>& folds = table->column("fold").numbers;
        const std::vector<double>& targets = table->column("target").numbers;
        for (int row = 0; row < 100; ++row) {
            EXPECT_NEAR(targets[row], row % 7 / (10.0 + row), 1e-9);
            EXPECT_EQ(folds[row], folds[row % 40]);
        }
        EXPECT_EQ(distinct_values({folds.begin(), folds.begin() + 100}).size(), 10);
        for (int row = 100; row < 120; ++row) EXPECT_TRUE(std::isnan(folds[row]) && std::isnan(targets[row]));
    }
    EXPECT_EQ(folder.run("bsps folds cases.csv --response cases --out cases.csv --overwrite").status, 1);
}

TEST(RowFolds, WithAutoTakeTheDatesAndTheFoldsThatAllOfItsChoicesWould) {
    std::string csv = "x,y,date,rain\n";
    for (int station = 0; station < 15; ++station) {
        for (int day = 10; day < 22; ++day)
            csv +=
                fmt::format("{},{},2021-03-{},{}\n", station % 4, station % 5, day, std::sin(station) + std::cos(day));
    }
    const auto table = table_of(csv);
    Settings asked;
    asked.response = "rain";
    asked.automatic = true;
    const Settings of_rows = choose_rows(*table, asked);
    const Settings of_all = choose(*table, asked);
    EXPECT_EQ(of_rows.time, "date");
    EXPECT_TRUE(of_rows.candidates.empty());
    EXPECT_NE(folding_of(of_rows), folding_of(asked));
    EXPECT_EQ(folding_of(of_rows), folding_of(of_all));
    EXPECT_EQ(RowFolds::of(*table, asked).folds, RowFolds::of(*table, of_all).folds);
}

TEST(RowFolds, HoldOutTheRowsThatTheFitDoes) {
    for (const Family family : {families::gaussian(), families::binary()}) {
        const auto table = table_of(two_halves_csv(200, family));
        Settings settings = halves_settings();
        settings.test_column.clear();
        settings.holdout = 0.25;
        const RowFolds folds = RowFolds::of(*table, settings);
        EXPECT_EQ(folds.data.roles, fit(table, settings)->data->roles);
        EXPECT_EQ(folds.data.rows_with(Role::test).size(), 50);
    }
}

}  // namespace
}  // namespace bsps::test
