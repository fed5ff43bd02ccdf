#include <nlohmann/json.hpp>

#include <regex>

#include "core/base/text.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::IsEmpty;

/// A project whose districts, label and first model have names that could be taken for code.
class HandingIn : public testing::Test {
protected:
    HandingIn() {
        std::string csv = std::regex_replace(two_halves_csv(300), std::regex(",left,"), ",</script><b>x,");
        folder.write("data.csv", std::regex_replace(csv, std::regex(",right,"), ",=1+1,"));
        folder.must(
            "bsps fit data.csv --response response --test split=test --method vb --label '<i>yield' --units 't/ha' "
            "--candidate '<!--=west_mean:west_var' --candidate east=east_mean:east_var --out p.gpkg");
    }

    Scratch folder;
};

TEST_F(HandingIn, TheReportsMapsLiveInABrowserWithNoNetwork) {
    folder.must("bsps report p.gpkg --by district --out report.html");
    const json seen = json::parse(folder.must("python3 '" + source_file("tests/app/browse.py") + "' report.html"));
    EXPECT_THAT(seen["errors"].dump(), "[]");
    EXPECT_THAT(seen["requests"].dump(), "[]");
    EXPECT_NEAR(seen["zoom"].get<double>(), 2, 0.01);
    EXPECT_THAT(seen["values"].get<std::vector<std::string>>(),
                AllOf(Not(IsEmpty()), testing::Each(testing::EndsWith(" t/ha"))));
    EXPECT_THAT(seen["sorted"].get<std::vector<std::string>>(), testing::UnorderedElementsAre("</script><b>x", "=1+1"));
    EXPECT_THAT(seen["text"].get<std::string>(), AllOf(HasSubstr("<i>yield is highest"), HasSubstr("Weight of <!--")));
}

TEST_F(HandingIn, PageOneHasTheMapAndTheAdviceAndNoJargon) {
    folder.must("bsps report p.gpkg --out report.pdf");
    const std::string page = lower(folder.must("pdftotext -l 1 report.pdf - | tr '\\n' ' '"));
    EXPECT_THAT(page, AllOf(HasSubstr("which map should you use?"), HasSubstr("how far can you trust it?")));
    for (const char* term :
         {"posterior", "intercept", "held-out", "r-hat", "crps", "mse", "candidate", "converge", "fold"})
        EXPECT_THAT(page, Not(HasSubstr(term)));
    EXPECT_THAT(folder.must("pdfimages -list -l 1 report.pdf"), HasSubstr(" image "));
}

TEST_F(HandingIn, NamesStayTextInWorkbooksAndOnSlides) {
    folder.must(
        "bsps areas p.gpkg --by district --out areas.xlsx; bsps export p.gpkg --points points.xlsx --keep "
        "id,district,u\n"
        "bsps slides p.gpkg --by district --out slides.pdf");
    EXPECT_THAT(folder.must("ogrinfo -al -q areas.xlsx"),
                AllOf(HasSubstr("name (String) = =1+1"), HasSubstr("name (String) = </script><b>x"),
                      HasSubstr("leader (String) = <!--")));
    EXPECT_THAT(folder.must("ogrinfo -al -q -fid 2 points.xlsx"),
                AllOf(HasSubstr("id (String) = 00001"), HasSubstr("u (Real)"), Not(HasSubstr(" v ("))));
    EXPECT_THAT(folder.must("python3 -m zipfile -e areas.xlsx parts; cat parts/xl/worksheets/*.xml"),
                AllOf(HasSubstr("<row"), Not(HasSubstr("<f>"))));
    EXPECT_THAT(folder.must("pdftotext slides.pdf - | tr -d '\\n'"),
                AllOf(HasSubstr("=1+1"), HasSubstr("</script><b>x"), HasSubstr("<i>yield")));
}

TEST_F(HandingIn, ALanguageChangesWordsAndNoNumberOrKey) {
    const std::string write =
        "bsps export p.gpkg --points {0}.csv --language {0}; bsps areas p.gpkg --by district --out areas_{0}.csv "
        "--language {0}\n"
        "bsps summary p.gpkg --json --language {0}";
    const json english = json::parse(folder.must(fmt::format(fmt::runtime(write), "en"))).flatten();
    for (const auto& [code, question] :
         {std::pair{"es", "¿Es mejor la combinación?"}, {"ja", "統合すると良くなるか？"}}) {
        const json other = json::parse(folder.must(fmt::format(fmt::runtime(write), code))).flatten();
        folder.must(fmt::format("cmp en.csv {0}.csv; cmp areas_en.csv areas_{0}.csv", code));
        ASSERT_EQ(other.size(), english.size());
        for (const auto& [key, value] : english.items()) {
            const bool prose = value.is_string() && value.get<std::string>().find(' ') != std::string::npos;
            EXPECT_TRUE(other.contains(key) && (prose || other[key] == value)) << key;
        }
        EXPECT_THAT(folder.must(std::string("bsps summary p.gpkg --language ") + code),
                    AllOf(HasSubstr(question), Not(HasSubstr(" the "))));
    }
    EXPECT_THAT(folder.run("bsps summary missing.gpkg --language es").err, HasSubstr("No existe el archivo"));
}

TEST_F(HandingIn, BadRequestsNameTheirCause) {
    for (const auto& [command, cause] :
         {std::pair{"areas p.gpkg --by county --out a.csv", "no column \"county\""},
          {"areas p.gpkg --by district --over cells --out a.csv", "Only polygons have cells"},
          {"areas p.gpkg --by lost.shp --out a.csv", "There is no file"},
          {"export p.gpkg --points a.csv --cutoff 0.5", "two classes"},
          {"export p.gpkg --points a.csv --keep w", "no column \"w\""},
          {"slides p.gpkg --out a.html", "must end in .pdf or .pptx"},
          {"figure p.gpkg --width 85 --height 20 --out a.png", "needs a height of at least"},
          {"figure p.gpkg --map weight --model north --out a.png", "There is no \"north\""}}) {
        const Scratch::Outcome outcome = folder.run(std::string("bsps ") + command);
        EXPECT_NE(outcome.status, 0) << command;
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }
    EXPECT_THAT(folder.files(), ElementsAre("data.csv", "p.gpkg"));
}

}  // namespace
}  // namespace bsps::test
