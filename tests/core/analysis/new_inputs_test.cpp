#include "core/analysis/predict.h"
#include "core/base/text.h"
#include "core/settings/candidate_text.h"
#include "tests/support/known_weights.h"

// What `predict` is given, against what the fit had.
namespace bsps::test {
namespace {

class NewInputs : public testing::Test {
protected:
    void fit_with(const std::vector<CandidateSpec>& candidates) {
        Settings settings = halves_settings();
        settings.candidates = candidates;
        run = fit(table, settings);
    }

    std::shared_ptr<const Table> changed(const std::string& name, const std::function<double(double)>& change) const {
        return with_numbers(table, name, [&](std::size_t row) { return change(table->column(name).numbers[row]); });
    }

    std::vector<std::string> warnings(const std::shared_ptr<const Table>& points) const {
        return codes(predict_table(*run, *points).data.warnings);
    }

    std::shared_ptr<const Table> table = table_of(two_halves_csv(200));
    std::shared_ptr<const bsps::Run> run;
};

TEST_F(NewInputs, OtherUnitsAreWarnedOfAndAFreshSampleIsNot) {
    fit_with({{.name = "west", .mean = "west_mean"}, {.name = "line", .model = "linear:v"}});
    EXPECT_THAT(warnings(table_of(two_halves_csv(200, families::gaussian(), 5))), Not(Contains("changed_units")));
    EXPECT_THAT(warnings(changed("west_mean", [](double value) { return 100 * value; })), Contains("changed_units"));
    EXPECT_THAT(warnings(changed("v", [](double value) { return value + 273.15; })), Contains("changed_units"));
    EXPECT_THAT(warnings(changed("v", [](double value) { return value / 1000; })), Contains("changed_units"));
}

TEST_F(NewInputs, AVarianceInOtherUnitsIsWarnedOf) {
    fit_with(parse_candidates("west=west_mean:west_var", table.get()));
    EXPECT_THAT(warnings(changed("west_var", [](double value) { return 5 * value; })), Not(Contains("changed_units")));
    EXPECT_THAT(warnings(changed("west_var", [](double value) { return 1e4 * value; })), Contains("changed_units"));
}

TEST_F(NewInputs, CategoriesAreKnownInAnotherSpelling) {
    const auto plain = table;
    const auto spelt = [&](const char* form) {
        return with_column(*plain, "district", [&](std::size_t row) {
            return fmt::format(fmt::runtime(form), plain->column("district").text(row));
        });
    };
    table = spelt("Far {}");
    fit_with({{.name = "line", .model = "linear:district,u"}});
    EXPECT_EQ(predict_table(*run, *spelt("FAR_{}")).results.predicted, predict_table(*run, *table).results.predicted);
    EXPECT_THAT(warnings(spelt("Near {}")), Contains("unseen_category"));
}

TEST_F(NewInputs, DatesInAnUnknownSpellingDoNotPassInSilence) {
    table = with_column(*table, "week", [](std::size_t row) { return fmt::format("2021-W{:02}", 1 + row % 31); });
    fit_with({{.name = "line", .model = "linear:week"}});
    EXPECT_THAT(codes(run->data->warnings), Contains("many_categories"));
}

TEST_F(NewInputs, ProbabilitiesInPlaceOfPercentAreRefusedUntilTheScaleIsNamed) {
    table = table_of(two_halves_csv(200, families::binary()));
    table = changed("west_mean", [](double value) { return 100 * logistic(value); });
    fit_with({{.name = "west", .mean = "west_mean"}});
    const auto shares = changed("west_mean", [](double value) { return value / 100; });
    EXPECT_THAT(refusal([&] { warnings(shares); }), HasSubstr(":scale=probability"));
    const Recipe given{.candidates = parse_candidates("west=west_mean:scale=probability", shares.get())};
    EXPECT_LT(largest_gap(predict_table(*run, *shares, given).results.predicted,
                          predict_table(*run, *table).results.predicted),
              1e-6);
}

TEST_F(NewInputs, OneNewRowIsJudgedByTheTrainingRows) {
    fit_with({{.name = "west", .mean = "west_mean"}});
    EXPECT_EQ(predict_table(*run, *table_of("x,y,west_mean\n0.5,0.5,-88\n0.4,0.4,-88\n0.3,0.3,-88\n0.2,0.2,1\n"))
                  .data.usable_rows()
                  .size(),
              1);
    EXPECT_THAT(warnings(table_of("x,y,west_mean\n0.5,0.5,9999\n")), Contains("placeholder_value"));
}

TEST_F(NewInputs, TreesTakeAnUnforeseenBlankForAMiddlingValue) {
    fit_with({{.name = "trees", .model = "boosted:u"}});
    const std::vector<double> means =
        predict_table(*run, *table_of("x,y,u\n0.2,0.5,\n0.2,0.5,-1\n0.2,0.5,1\n")).data.candidates[0].mean;
    EXPECT_GT(means[0], means[1]);
    EXPECT_LT(means[0], means[2]);
}

TEST_F(NewInputs, BandsAreFollowedByTheirDescriptions) {
    const Scratch folder;
    const auto stack = [&](const std::string& name, const std::vector<std::pair<std::string, int>>& bands) {
        std::string vrt =
            R"(<VRTDataset rasterXSize="78" rasterYSize="104"><GeoTransform>178440,40,0,333760,0,-40</GeoTransform>)";
        for (const auto& [model, band] : bands) {
            vrt += fmt::format(
                R"(<VRTRasterBand dataType="Float32"><Description>{0}_{1}</Description><NoDataValue>-9999</NoDataValue>
                <SimpleSource><SourceFilename>{2}.tif</SourceFilename><SourceBand>{3}</SourceBand></SimpleSource></VRTRasterBand>)",
                model, band == 1 ? "mean" : "var", source_file("resources/examples/meuse/" + model), band);
        }
        folder.write("a.vrt", vrt + "</VRTDataset>");
        folder.must("gdal_translate -q a.vrt " + name);
    };
    stack("first.tif", {{"river", 1}, {"river", 2}, {"flood", 1}, {"flood", 2}});
    stack("mixed.tif", {{"flood", 2}, {"flood", 1}, {"river", 2}, {"river", 1}});
    folder.must(
        fmt::format(R"(meuse='{}'; fit() {{ bsps fit "$meuse/samples.shp" --response log_zinc --method vb "$@"; }}
        fit --candidate m_river="$meuse/river.tif" --candidate m_flood="$meuse/flood.tif" --out apart.gpkg
        fit --candidate m=first.tif --out stack.gpkg
        bsps predict apart.gpkg --out apart.tif; bsps predict stack.gpkg --candidate m=mixed.tif --out stack.tif)",
                    source_file("resources/examples/meuse")));
    const RasterSource apart(folder / "apart.tif");
    EXPECT_EQ(largest_gap(RasterSource(folder / "stack.tif").read(0, apart.grid().whole()),
                          apart.read(0, apart.grid().whole())),
              0);
}

}  // namespace
}  // namespace bsps::test
