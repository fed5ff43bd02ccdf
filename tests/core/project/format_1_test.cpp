#include <nlohmann/json.hpp>

#include "core/io/reader.h"
#include "tests/support/support.h"

// Projects that release 1.0.0 saved, with what it printed and exported from them; see fixtures/make_format_1.sh.
namespace bsps::test {
namespace {

using nlohmann::json;

/// Other processors round the kriging of the stored draws differently.
void expect_close(double found, double expected, const std::string& what) {
    if (std::isnan(found) && std::isnan(expected)) return;
    EXPECT_NEAR(found, expected, 1e-5 + 1e-4 * std::abs(expected)) << what;
}

void expect_same_table(const std::string& found_path, const std::string& expected_path) {
    const Table found = read_table(found_path);
    for (const Column& expected : read_table(expected_path).columns) {
        const Column& own = found.column(expected.name);
        ASSERT_EQ(own.ends.size(), expected.ends.size());
        if (!expected.is_numeric()) {
            EXPECT_EQ(own.characters, expected.characters) << expected.name;
        }
        for (std::size_t row = 0; row < own.ends.size(); ++row)
            expect_close(own.numbers[row], expected.numbers[row], expected.name);
    }
}

struct Saved {
    std::string name;
    std::string new_points;
};

class FormatOne : public testing::TestWithParam<Saved> {};

TEST_P(FormatOne, GivesItsSummaryPointsAndPredictionsAgain) {
    const Scratch folder;
    const std::string& name = GetParam().name;
    folder.must(fmt::format("tar -xzf '{}'", source_file("tests/fixtures/format_1.tar.gz")));

    const json summary = json::parse(folder.must(fmt::format("bsps summary {}.gpkg --json", name))).flatten();
    const json saved = json::parse(contents_of(folder / (name + ".json"))).flatten();
    for (const auto& [key, expected] : saved.items()) {
        if (key == "/warnings") continue;  // it had none, and later versions may add some
        if (expected.is_number_float()) {
            expect_close(summary.at(key), expected, key);
        } else {
            EXPECT_EQ(summary.at(key), expected) << key;
        }
    }
    folder.must(fmt::format("bsps export {0}.gpkg --points points.csv; bsps predict {0}.gpkg {1} --out new.csv", name,
                            GetParam().new_points));
    expect_same_table(folder / "points.csv", folder / (name + ".points.csv"));
    expect_same_table(folder / "new.csv", folder / (name + ".predicted.csv"));
    if (summary.at("/approximate")) return;
    // It goes on under the model that made it, which has no factor on the variances, and says so unless that is the
    // paper's.
    const std::string longer = folder.must(fmt::format("bsps continue {}.gpkg --draws 5 --out more.gpkg --json", name));
    EXPECT_THAT(longer, Not(HasSubstr("variance_factor")));
    EXPECT_EQ(longer.find("earlier_model") != std::string::npos, summary.at("/priors") == "default");
}

std::vector<Saved> saved_projects() {
    std::vector<Saved> all{{"rasters", "samples.shp --covariate near=dist.tif"}};
    for (const char* name : {"gaussian_mcmc", "gaussian_gibbs", "gaussian_vb", "gaussian_paper_vb", "gaussian_models",
                             "count_mcmc", "count_vb", "count_models", "joined_table"})
        all.push_back({name, "houses_new.csv"});
    for (const char* name : {"binary_mcmc", "binary_gibbs", "binary_vb", "binary_models"})
        all.push_back({name, "garages_new.csv"});
    return all;
}

INSTANTIATE_TEST_SUITE_P(Projects, FormatOne, testing::ValuesIn(saved_projects()),
                         [](const auto& project) { return project.param.name; });

}  // namespace
}  // namespace bsps::test
