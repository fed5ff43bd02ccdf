#include "core/api/bsps.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Api, GivesWhatTheCommandLineGives) {
    const Scratch folder;
    const std::string data = folder.write("data.csv", two_halves_csv(100));
    const auto synthesis = api::Synthesis::fit(data, {.response = "response",
                                                      .candidates = {"w=west_mean:west_var"},
                                                      .models = {"e=linear:v"},
                                                      .test = "split=test",
                                                      .method = "vb"});
    EXPECT_EQ(synthesis.summary_json(),
              folder.must("bsps fit data.csv --response response --candidate w=west_mean:west_var --model e=linear:v "
                          "--test split=test --method vb --json --out cli.gpkg"));
    synthesis.save(folder / "api.gpkg");
    synthesis.export_weights(folder / "w.tif");
    EXPECT_THAT(folder.must("gdalinfo w.tif"), HasSubstr("weight_e"));
    EXPECT_EQ(api::Synthesis::load(folder / "api.gpkg").predict(data).at("predicted").at(0),
              synthesis.results().at("predicted").at(0));
    EXPECT_THROW(api::Synthesis::fit(data, {.response = "absent"}), api::Error);
}

}  // namespace
}  // namespace bsps::test
