#include <regex>

#include "core/base/text.h"
#include "core/io/reader.h"
#include "core/project/date_range.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using testing::AllOf;

std::string text_in(const Scratch& folder, const std::string& arguments) {
    return folder.must("pdftotext " + arguments + " - | tr '\\n\\f' '  ' | tr -s ' '");
}

class ForAnAudience : public testing::TestWithParam<const char*> {};

TEST_P(ForAnAudience, SlidesAndPageOneHaveNoJargon) {
    const Scratch folder;
    const std::string family = GetParam();
    folder.write("data.csv", two_halves_csv(150, named<Family>(family).value(), family.size()));
    folder.must(
        "bsps fit data.csv --response response --label yield --method vb --candidate west=west_mean:west_var "
        "--model my_own=linear:u,v --out p.gpkg --family " +
        family + (family == "count" ? "" : " --test split=test"));
    const std::string asked = family == "binary" ? " --by district" : " --by district --threshold 1";
    folder.must("bsps slides p.gpkg --out s.pdf" + asked + "; bsps report p.gpkg --out r.pdf" + asked);
    const std::regex jargon(
        R"(\b(posterior|prior|intercept|held.out|training|r-hat|crps|r?mse|mae|auc|roc|tss|candidates?|covariates?|)"
        R"(converge\w*|folds?|log.odds|logit|sensitivity|specificity|cutoff|intervals?|variance|squared|residuals?|)"
        R"(ranks a yes|single guess|rows?|response|synthesis|kriging|chains?|extrapolat\w*|ensembles?|\w+_\w+)\b)");
    for (const std::string& text : {text_in(folder, "s.pdf"), text_in(folder, "-l 1 r.pdf")}) {
        const std::string lowered = lower(text);
        std::smatch found;
        EXPECT_FALSE(std::regex_search(lowered, found, jargon)) << found.str() << " in " << text;
        EXPECT_THAT(text,
                    AllOf(HasSubstr("A map of yield"), HasSubstr("How far can you trust it?"),
                          HasSubstr("had already seen those"), HasSubstr("Trust it less where observations are few.")));
    }
}

INSTANTIATE_TEST_SUITE_P(Families, ForAnAudience, testing::Values("gaussian", "binary", "count"));

/// Lead on a site of 300 by 200 metres near Leeds. It rises from 0 in the west to 300 in the east, with skewed noise.
class SiteReport : public testing::Test {
protected:
    SiteReport() {
        Random random(1);
        std::string csv = "x,y,split,top_soil";
        for (int row = 0; row < 150; ++row) {
            const double east = 300 * random.uniform();
            csv += fmt::format("\n{},{},{},{}", 430'000 + east, 433'000 + 200 * random.uniform(),
                               row % 3 == 0 ? "test" : "train", east + 4 * random.normal() + (row % 30 == 0 ? 80 : 0));
        }
        folder.write("site_7.csv", csv);
        folder.must(
            "bsps fit site_7.csv --response top_soil --crs EPSG:27700 --units mg/kg --test split=test --method vb "
            "--model by_kriging=kriging --model by_distance=idw --out p.gpkg "
            "--boundary 'POLYGON((430000 433000,430300 433000,430300 433200,430000 433200,430000 433000))'");
    }

    Scratch folder;
};

TEST_F(SiteReport, PageOneStatesTheAreaOverTheLimitAndTheAverageMiss) {
    folder.must(
        "gdal_create -q -outsize 40 20 -bands 3 -burn 9 logo.tif; gdal_translate -q -of PNG logo.tif logo.png\n"
        "bsps report p.gpkg --threshold 200 --author '<b>Soils & Co' --logo logo.png --alias top_soil=lead --out "
        "r.pdf\n"
        "bsps export p.gpkg --points points.csv");
    const std::string page = text_in(folder, "-l 1 r.pdf");
    std::smatch found;
    ASSERT_TRUE(
        std::regex_search(page, found, std::regex(R"(Lead is predicted to pass 200 mg/kg on about ([\d.]+) ha)")))
        << page;
    EXPECT_NEAR(std::stod(found[1]), 2, 0.15);  // the eastern 100 of 300 metres, by 200
    EXPECT_THAT(page, AllOf(testing::ContainsRegex("<b>Soils & Co · [0-9]+ [A-Z][a-z]+ 20"), HasSubstr("A map of lead"),
                            Not(HasSubstr("No boundary")), Not(HasSubstr("already seen"))));
    EXPECT_THAT(folder.must("pdfimages -list -l 1 r.pdf"), testing::ContainsRegex("image +40 +20"));

    const Table points = read_table(folder / "points.csv");
    std::vector<double> misses;
    for (std::size_t row = 0; row < points.rows(); row += 3)
        misses.push_back(std::abs(points.column("observed").numbers[row] - points.column("predicted").numbers[row]));
    EXPECT_THAT(page, HasSubstr("It was off by " + readable(mean(misses), 2) + " mg/kg on average."));

    const std::string whole = text_in(folder, "r.pdf");
    EXPECT_THAT(whole, AllOf(HasSubstr("Mean absolute error"), Not(HasSubstr("True skill")), Not(HasSubstr("Boyce"))));
    EXPECT_THAT(folder.run("bsps report p.gpkg --logo site_7.csv --out no.pdf").err, HasSubstr("not a PNG or JPEG"));
}

TEST_F(SiteReport, PowerPointsTextCanBeEditedAndStaysText) {
    const std::string err =
        folder
            .run(
                "bsps slides p.gpkg --title \"$(printf '=1+1 \\001</a:t>&')\" --alias 'by_kriging=<b>' "
                "--alias by_mistake=x --out s.pptx")
            .err;
    EXPECT_THAT(err, AllOf(HasSubstr("\"by_mistake\""), Not(HasSubstr("by_kriging"))));
    folder.write("read.py", R"py(
import posixpath, zipfile, xml.etree.ElementTree as tree
package = zipfile.ZipFile("s.pptx")
for name in package.namelist():
    if name.endswith(".png"):
        continue
    root = tree.fromstring(package.read(name))
    for link in root.iterfind("{*}Relationship"):
        package.getinfo(posixpath.normpath(posixpath.join(posixpath.dirname(name), "..", link.get("Target"))))
    for shape in root.iterfind(".//{*}sp") if "/slides/" in name else []:
        if shape.find(".//{*}ph") is not None:
            print(posixpath.basename(name), shape.find(".//{*}ph").get("type"), *(run.text for run in shape.iterfind(".//{*}t")))
)py");
    EXPECT_THAT(
        folder.must("python3 read.py"),
        AllOf(HasSubstr("slide1.xml title =1+1  </a:t>&\n"), HasSubstr("slide2.xml title Top soil is highest in the "),
              HasSubstr("east, at about "), HasSubstr("<b>"), HasSubstr("title How far can you trust it?")));
}

TEST(Headlines, GiveDatesInWords) {
    constexpr double day = 17'818;  // as.numeric(as.Date("2018-10-14")) in R
    EXPECT_EQ(DateAxis{DateUnit::year}.in_words(day), "2018");
    EXPECT_EQ(DateAxis{DateUnit::month}.in_words(day), "October 2018");
    EXPECT_EQ(DateAxis{DateUnit::minute}.in_words(day + 0.25), "14 October 2018, 06:00");
    EXPECT_EQ((DateRange{{}, {day}}.dated_sentence("It rained")), "It rained, on 14 October 2018");
    EXPECT_EQ((DateRange{{}, {day, day + 79}, Summing::sum}.dated_sentence("It rained")),
              "It rained, in total from 14 October 2018 to 1 January 2019");
    EXPECT_EQ((DateRange{{}, {day - 13, day + 17}, Summing::mean}.dated_sentence("It rained")),
              "It rained, on average over October 2018");
}

TEST(Headlines, NameTheTownAtThePeak) {
    const Scratch folder;
    Random random(2);
    std::string csv = "lon,lat,snow";
    for (int row = 0; row < 120; ++row) {
        const double longitude = 7 + 2 * random.uniform();
        const double latitude = 46.4 + 1.2 * random.uniform();
        const double from_bern = std::hypot(0.68 * (longitude - 7.45), latitude - 46.95);
        csv +=
            fmt::format("\n{},{},{}", longitude, latitude, 60 * std::exp(-square(from_bern / 0.4)) + random.normal());
    }
    folder.write("data.csv", csv);
    folder.must(
        "bsps fit data.csv --response snow --units cm --model only=kriging --method vb --out p.gpkg\n"
        "bsps figure p.gpkg --out f.pdf");
    EXPECT_THAT(text_in(folder, "f.pdf"),
                testing::ContainsRegex("Snow is highest near Bern, at about (5[0-9]|6[0-2]) cm"));
    folder.must("bsps figure p.gpkg --threshold 30 --out limit.pdf");
    EXPECT_THAT(text_in(folder, "limit.pdf"), HasSubstr("No boundary was given"));
}

}  // namespace
}  // namespace bsps::test
