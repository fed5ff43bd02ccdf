#include "core/io/reader.h"
#include "core/io/text/angle_text.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// A column of these cells, beside row numbers.
Column column_of(const std::vector<std::string>& cells, const ReadOptions& options = {}, const char* name = "a") {
    std::string csv = fmt::format("row\tother\t{}\n", name);
    for (std::size_t row = 0; row < cells.size(); ++row) csv += fmt::format("{0}\t{0}\t{1}\n", row + 1, cells[row]);
    return table_of(csv, options)->columns.at(2);
}

/// Forty values from `low` to `high`, and then `last` some times.
std::vector<std::string> spread_then(double low, double high, const std::string& last, std::size_t times = 1) {
    std::vector<std::string> cells(40 + times, last);
    for (std::size_t i = 0; i < 40; ++i) cells[i] = fmt::format("{:.2f}", low + (high - low) * i / 39 + 0.01);
    return cells;
}

TEST(Placeholder, ACodeFarFromTheRestIsMissing) {
    for (const char* code :
         {"-999", "-999.9", "-999.25", "-8888", "-32767", "99999", "65535", "9.96921e36", "-1e10", "1e15"})
        EXPECT_TRUE(std::isnan(column_of(spread_then(2, 60, code)).numbers.back())) << code;
    for (const char* code : {"-9", "-77", "999", "255"})
        EXPECT_TRUE(std::isnan(column_of(spread_then(2, 60, code, 4)).numbers.back())) << code;
}

TEST(Placeholder, ATrueValueOfThatShapeStays) {
    EXPECT_EQ(column_of(spread_then(-120, 40, "-99", 5)).numbers.back(), -99);
    EXPECT_EQ(column_of(spread_then(-80, 40, "-99")).numbers.back(), -99);
    EXPECT_EQ(column_of(spread_then(100, 900, "999", 5)).numbers.back(), 999);
    EXPECT_EQ(column_of(spread_then(0, 240, "255", 5)).numbers.back(), 255);
    EXPECT_EQ(column_of(spread_then(2, 60, "4871")).numbers.back(), 4871);
}

TEST(Placeholder, TheUserHasTheLastWord) {
    EXPECT_EQ(column_of(spread_then(2, 60, "-999.0"), {.true_values = {"-999"}}).numbers.back(), -999);
    EXPECT_TRUE(std::isnan(column_of(spread_then(2, 60, "-1"), {.missing_words = {"-1"}}).numbers.back()));
}

// date -ud 2019-11-23 +%s gives 18223 days.
TEST(Dates, EverySpellingGivesTheDay) {
    for (const char* text : {"2019-11-23", "2019/11/23", "23.11.2019", "11/23/19", "23-Nov-19", "23NOV2019",
                             "November 23rd, 2019", "23 de noviembre de 2019", "2019年11月23日", "Sat 23 Nov 2019"})
        EXPECT_EQ(column_of({text, text}).numbers.at(0), 18223) << text;
    for (const char* text : {"2019-11-23T18:00:00Z", "11/23/2019 6:00 PM", "Sat, 23 Nov 2019 18:00:00 GMT",
                             "Sat Nov 23 18:00:00 UTC 2019", "20191123T1800Z", "2019:11:23 18:00:00"})
        EXPECT_EQ(column_of({text, text}).numbers.at(0), 18223.75) << text;
    EXPECT_EQ(column_of({"20191123"}, {}, "survey_date").numbers.at(0), 18223);
    EXPECT_EQ(column_of({"20191123"}, {}, "parcel").numbers.at(0), 20191123);
    for (const char* text : {"2019-02-29", "1.2.10", "12-34", "May field"}) EXPECT_FALSE(read_date(text)) << text;
}

TEST(Dates, TheirOrderIsSettledByTheFileOrAskedFor) {
    EXPECT_EQ(column_of({"02/01/1970", "25/01/1970"}).numbers.at(0), 1);
    EXPECT_EQ(column_of({"02/01/1970", "01/25/1970"}).numbers.at(0), 31);
    EXPECT_EQ(column_of({"02/01/1970"}, {.dates = DateOrder::month_first}).numbers.at(0), 31);
    EXPECT_FALSE(column_of({"02/01/1970"}, {.dates = DateOrder::none}).holds_dates());
    Notices warnings;
    EXPECT_THAT(refusal([&] { table_of("n,day\n1,02/01/1970\n2,03/01/1970\n")->numbers("day", warnings); }),
                HasSubstr("--dates"));
}

TEST(Limits, AValueBeyondOneHasTheLimitAsItsNumber) {
    const Column column =
        column_of({"3", "4", "2.5", "7", "< 0.5", "≤1", ">90", "<LOQ", "trace"}, {.undetected_words = {"trace"}});
    EXPECT_THAT(column.numbers, ElementsAre(3, 4, 2.5, 7, 0.5, 1, 90, 0.5, 0.5));
    EXPECT_THAT(column.bound_rows, ElementsAre(4, 5, 6, 7, 8));
    for (const char* text : {"0.25 U", "ND (<0.25)", "ND<0.25", "<LOD (0.25)", "<0.25*", "LT 0.25", "BDL (0.25)"}) {
        EXPECT_THAT(column_of({"3", "4", text}).numbers, ElementsAre(3, 4, 0.25)) << text;
        EXPECT_THAT(column_of({"3", "4", text}).bound_rows, ElementsAre(2)) << text;
    }
    EXPECT_FALSE(column_of({"<5", "5-10", "10-20", ">20"}).is_numeric());
}

TEST(Angles, EverySpellingGivesTheDegrees) {
    for (const char* text : {"33°51′36″S", "S 33° 51.6'", "-33:51:36", "33d51m36sS", "33 deg 51' 36\" S", "33S51 36",
                             "3351.6S", "335136S", "33,86° S", "33 51 36 south"})
        EXPECT_NEAR(read_angle(text).value_or(0), -33.86, 1e-12) << text;
    for (const char* text : {"33°61'S", "33.5°30'", "33", "north", "33 N 12 W"}) EXPECT_FALSE(read_angle(text)) << text;
}

}  // namespace
}  // namespace bsps::test
