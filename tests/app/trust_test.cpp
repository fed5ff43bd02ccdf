#include <nlohmann/json.hpp>

#include "core/io/reader.h"
#include "tests/support/known_errors.h"

namespace bsps::test {
namespace {

class TrustCommands : public testing::Test {
protected:
    /// The model "a" is good in the rows of the raster "stripes" that hold a 1, which are too narrow for a surface.
    TrustCommands() {
        const KnownErrors design;
        const auto table = table_of(design.csv());
        std::string csv = "name,x,y,response,a,<b>";
        Random random(2);
        for (std::size_t row = 0; row < design.rows; ++row) {
            const double y = table->column("y").numbers[row];
            const double truth = table->column("response").numbers[row];
            const double of_a = static_cast<int>(40 * y) % 2 == 0 ? 0.3 : 1.5;
            const double a = truth + of_a * random.normal();
            csv += fmt::format("\n<i>{}</i>,{},{},{},{},{}", row, table->column("x").numbers[row], y, truth, a,
                               truth + (1.8 - of_a) * random.normal());
        }
        folder.write("data.csv", csv);
        std::string grid = "ncols 1\nnrows 40\nxllcorner 0\nyllcorner 0\ndx 1\ndy 0.025\n";
        for (int line = 0; line < 40; ++line) grid += line % 2 == 0 ? "0\n" : "1\n";
        folder.write("stripes.asc", grid);
        summary = nlohmann::json::parse(folder.must(
            "bsps fit data.csv --response response --id name --method vb --candidate a=a --candidate '<b>=<b>' "
            "--covariate stripes=stripes.asc --weights-by stripes --out p.gpkg --json"));
    }

    Scratch folder;
    nlohmann::json summary;
};

TEST_F(TrustCommands, TheSummaryThePointsAndTheRasterAgree) {
    EXPECT_EQ(summary["weights_follow"], nlohmann::json({{"stripes", "yes"}}));
    EXPECT_GT(summary["without"]["a"]["change"], summary["without"]["a"]["margin"]);
    folder.must("bsps export p.gpkg --points p.csv --raster w.tif --extent 0,0,1,1 --cell 0.0125");
    const Table points = read_table(folder / "p.csv");
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const bool in_stripe = static_cast<int>(40 * points.column("y").numbers[row]) % 2 == 0;
        ASSERT_EQ(points.column("most_accurate").text(row), in_stripe ? "a" : "<b>");
        ASSERT_EQ(points.column("error_a").numbers[row] < points.column("error_<b>").numbers[row], in_stripe);
    }
    const std::string bands = folder.must("gdalinfo w.tif | sed -n 's/.*Description = //p' | tr '\\n' ' '");
    EXPECT_THAT(bands, testing::EndsWith(
                           "share_<b> error_a error_<b> bias_a bias_<b> most_accurate most_accurate_probability "));
    const auto cell = [&](int band, double y) {
        return std::stod(folder.must(fmt::format("gdallocationinfo -valonly -geoloc -b {} w.tif 0.5 {}", band, y)));
    };
    EXPECT_NEAR(cell(9, 0.51), 0.3, 0.06);
    EXPECT_EQ(cell(13, 0.51), 1);
    EXPECT_EQ(cell(13, 0.54), 2);
    EXPECT_GT(cell(3, 0.51) - cell(3, 0.54), 0.7);
    EXPECT_THAT(folder.run("bsps export p.gpkg --raster d.tif --when 2020-01-01").err,
                HasSubstr("do not follow the season"));
}

TEST_F(TrustCommands, TheSlidesSayWhyAndThePageKeepsNamesAsText) {
    folder.must("bsps slides p.gpkg --out s.pdf; bsps figure p.gpkg --map most_accurate --out m.png");
    EXPECT_THAT(folder.must("pdftotext s.pdf - | tr '\\n' ' '"),
                testing::AllOf(HasSubstr("is the more accurate where stripes is"),
                               HasSubstr("No model can safely be dropped")));
    const auto one = nlohmann::json::parse(folder.must("bsps explain p.gpkg --row '<i>7</i>' --json --out one.html"));
    EXPECT_EQ(one["row"], 8);
    EXPECT_EQ(one["nearest"].size(), 5);
    EXPECT_THAT(contents_of(folder / "one.html"), testing::AllOf(HasSubstr("<h1>&lt;i&gt;7&lt;/i&gt;</h1>"),
                                                                 HasSubstr("&lt;b&gt;</td>"), Not(HasSubstr("<i>7"))));
    folder.must("bsps explain p.gpkg --row '<i>7</i>' --out one.pdf");
    EXPECT_THAT(folder.must("pdfinfo one.pdf | tr -s ' '"), HasSubstr("Pages: 1\n"));
    EXPECT_THAT(folder.run("bsps explain p.gpkg --row '<i>7</i>' --out one.pdf").err, HasSubstr("--overwrite"));
}

}  // namespace
}  // namespace bsps::test
