#include <nlohmann/json.hpp>

#include "core/io/reader.h"
#include "core/project/project_file.h"
#include "tests/support/support.h"

// Projects that earlier releases saved, with what those printed and exported from them; see fixtures/make_format_*.sh.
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
    int format;
    std::string name;
    std::string new_points;  ///< If empty, the archive names them.
};

class EarlierFormat : public testing::TestWithParam<Saved> {
protected:
    void SetUp() override {
        const std::string archive =
            fmt::format("format_{}.tar.{}", GetParam().format, GetParam().format == 1 ? "gz" : "xz");
        folder.must(fmt::format("tar -xf '{}/{}'", source_file("tests/fixtures"), archive));
        saved = json::parse(contents_of(folder / (name + ".json"))).flatten();
    }

    void expect_saved_numbers(const std::string& project) const {
        const json summary = json::parse(folder.must(fmt::format("bsps summary {} --json", project))).flatten();
        const bool wild = std::ranges::count(summary, json("wild_predictions")) > 0;
        for (const auto& [key, expected] : saved.items()) {
            // Verdicts are worked out anew. A wild result now gets no yes, and one here lies so near its margin that
            // release 2's approximate quantile of Student's distribution decided it.
            if (GetParam().format < 3 && wild && key.starts_with("/verdicts") && expected == "yes") continue;
            if (GetParam().format == 2 && name == "rasters" && key == "/verdicts/weights_vary") continue;
            if (key.starts_with("/warnings")) continue;  // later versions may add some
            if (GetParam().format == 2 && key.ends_with("/boyce") && expected.is_number()) {
                // Release 2 left out the windows with no background. With them, ecospat's definition gives this in R.
                if (key == "/scores/bsps/boyce") expect_close(summary.at(key), 0.2522625, key);
            } else if (expected.is_number_float()) {
                expect_close(summary.at(key), expected, key);
            } else {
                EXPECT_EQ(summary.at(key), expected) << key;
            }
        }
        const std::string points = GetParam().new_points.empty() ? "$(cat " + name + ".new)" : GetParam().new_points;
        folder.must(fmt::format(
            "bsps export {0} --points points.csv --overwrite; bsps predict {0} {1} --out new.csv --overwrite", project,
            points));
        expect_same_table(folder / "points.csv", folder / (name + ".points.csv"));
        expect_same_table(folder / "new.csv", folder / (name + ".predicted.csv"));
    }

    Scratch folder;
    std::string name = GetParam().name;
    json saved;
};

TEST_P(EarlierFormat, GivesItsSummaryPointsAndPredictionsAgainAlsoOnceSavedAnew) {
    expect_saved_numbers(name + ".gpkg");
    save_project(load_project(folder / (name + ".gpkg")), folder / "anew.gpkg");
    expect_saved_numbers("anew.gpkg");
    if (saved.at("/approximate")) return;
    // The paper's model goes on. An earlier default one is fitted afresh, and says so.
    const std::string longer = folder.must(fmt::format("bsps continue {}.gpkg --draws 5 --out more.gpkg --json", name));
    EXPECT_EQ(longer.find("earlier_model") != std::string::npos,
              GetParam().format < 3 && saved.at("/priors") == "default");
    EXPECT_FALSE(json::parse(longer).at("model").at("terms").empty());
}

std::vector<Saved> saved_projects() {
    std::vector<Saved> all{{1, "rasters", "samples.shp --covariate near=dist.tif"}};
    for (const char* name : {"gaussian_mcmc", "gaussian_gibbs", "gaussian_vb", "gaussian_paper_vb", "gaussian_models",
                             "count_mcmc", "count_vb", "count_models", "joined_table"})
        all.push_back({1, name, "houses_new.csv"});
    for (const char* name : {"binary_mcmc", "binary_gibbs", "binary_vb", "binary_models"})
        all.push_back({1, name, "garages_new.csv"});
    for (const Family family : Family::all()) {
        for (const char* method : {"_mcmc", "_vb"}) all.push_back({2, family->name + std::string(method), ""});
    }
    for (const char* name :
         {"gaussian_gibbs", "binary_gibbs", "gaussian_paper_vb", "gaussian_models", "binary_models", "count_models",
          "amount_auto", "count_rates", "joined_table", "rasters", "censored", "student", "uneven_variances",
          "stations", "dated", "seen_held_out", "seen_stated", "seen_count"})
        all.push_back({2, name, ""});
    // Format 3 has the same projects, and some that only it can hold.
    for (const Saved& own : std::vector(all)) {
        if (own.format == 2) all.push_back({3, own.name, ""});
    }
    for (const char* name : {"weights_by", "updated", "cube"}) all.push_back({3, name, ""});
    return all;
}

INSTANTIATE_TEST_SUITE_P(Projects, EarlierFormat, testing::ValuesIn(saved_projects()), [](const auto& project) {
    return fmt::format("{}_{}", project.param.format, project.param.name);
});

}  // namespace
}  // namespace bsps::test
