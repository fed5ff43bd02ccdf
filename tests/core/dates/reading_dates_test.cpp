#include "core/io/date_axis.h"
#include "core/io/date_column.h"
#include "core/io/raster/cf_time.h"
#include "core/io/reader.h"
#include "core/io/text/date_text.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using testing::AllOf;

/// The first row's date, by the columns that are guessed.
std::string guessed_date(const std::string& csv) {
    const auto table = table_of(csv);
    const std::string time = find_time(*table);
    if (time.empty()) return "none";
    Notices warnings;
    return DateAxis{DateUnit::minute}.text(read_date_column(*table, time, warnings).values.front());
}

TEST(ReadingDates, TheFormsOfPublishedTablesAreGuessed) {
    EXPECT_EQ(guessed_date("v,date\n1,03/2020\n2,04/2020"), "2020-03-01 00:00");
    EXPECT_EQ(guessed_date("v,month\n1,Mar-20\n2,Apr-20"), "2020-03-01 00:00");
    EXPECT_EQ(guessed_date("v,date\n1,2004010206\n2,2004010212"), "2004-01-02 06:00");
    EXPECT_EQ(guessed_date("v,Year,Month\n1,1999,12\n2,2000,1"), "1999-12-01 00:00");
    EXPECT_EQ(guessed_date("year,month,day,hour\n2000,Feb,29,23\n2000,Mar,1,0"), "2000-02-29 23:00");
    EXPECT_EQ(guessed_date("date,time\n2021-03-17,10:30\n2021-03-17,11:30"), "2021-03-17 10:30");
    EXPECT_EQ(guessed_date("v,parcel\n1,2004010206\n2,2004010212"), "none");
}

TEST(ReadingDates, ColumnsInTheWrongOrderAreRefusedAtTheirRow) {
    const auto table = table_of("year,month,day\n2001,2,3\n2001,2,28");
    Notices warnings;
    EXPECT_THAT(refusal([&] { read_date_column(*table, "year,day,month", warnings); }),
                AllOf(HasSubstr("row 2"), HasSubstr("year, month, day")));
}

TEST(ReadingDates, BothEndsOfARangeCountAndAMonthStandsForItsDays) {
    const std::vector<double> days{civil_days(2020, 1, 30), civil_days(2020, 1, 31), civil_days(2020, 3, 5)};
    const DateAxis axis = DateAxis::of(days, true);
    EXPECT_EQ(axis.dates_in("2020-02").size(), 29);
    EXPECT_EQ(axis.dates_in("2020-01-30..2020-01-31"), std::vector(days.begin(), days.end() - 1));
    EXPECT_THROW(axis.dates_in("soon"), UsageError);
    const std::vector<double> years{2003, 2005, 2009};
    EXPECT_THAT(DateAxis::of(years, false).dates_in("2005..2009"), ElementsAre(2005, 2007, 2009));
}

/// The expected dates are those of Python's cftime.
TEST(ReadingDates, EachCalendarCountsItsOwnDays) {
    const auto date = [](const char* units, const char* calendar, double value) {
        const double days = CfTime(units, calendar, "cube.nc").days(value);
        return std::isnan(days) ? "none" : DateAxis{DateUnit::minute}.text(days);
    };
    EXPECT_EQ(date("days since 2000-01-01", "standard", 59.5), "2000-02-29 12:00");
    EXPECT_EQ(date("days since 1990-01-01", "noleap", 3709), "2000-03-01 00:00");
    EXPECT_EQ(date("days since 2001-01-01", "all_leap", 60), "2001-03-01 00:00");
    EXPECT_EQ(date("days since 2001-01-01", "360_day", 390), "2002-02-01 00:00");
    EXPECT_EQ(date("days since 2001-01-01", "360_day", 59), "none");
    EXPECT_EQ(date("hours since 1-1-1 00:00:0.0", "", 17'067'072), "1948-01-01 00:00");
    EXPECT_THAT(refusal([&] { date("days since 2000-01-01", "lunar", 0); }),
                AllOf(HasSubstr("cube.nc"), HasSubstr("\"lunar\"")));
    EXPECT_THAT(refusal([&] { date("fortnights", "", 0); }), HasSubstr("\"fortnights\""));
}

TEST(ReadingDates, AColumnForEachStationBecomesARowForEachReading) {
    const Scratch folder;
    ReadOptions options;
    options.stations = folder.write("stations.csv", "x,y,code\n5,6,007\n1,2,Alto\n");
    options.values_name = "rain";
    const std::string wide = folder.write("wide.csv", "date,Alto,X7,Bajo\n2021-03-17,1.5,,9\n2021-03-18,0,4,9\n");
    const Table table = read_table(wide, options);
    EXPECT_THAT(table.column("rain").numbers, ElementsAre(1.5, 0, 4, 9, 9));
    EXPECT_THAT(table.column("x").numbers, ElementsAre(1, 1, 5, testing::IsNan(), testing::IsNan()));
    EXPECT_EQ(table.column("date").text(2), "2021-03-18");
    const auto lacking = std::ranges::find(table.notices, Warning::unknown_stations, &Notice::code);
    ASSERT_NE(lacking, table.notices.end());
    EXPECT_THAT(lacking->message, AllOf(HasSubstr("stations.csv lacks"), HasSubstr("Bajo")));

    options.stations = folder.write("twice.csv", "x,y,code\n5,6,Alto\n1,2,Alto\n");
    EXPECT_THAT(refusal([&] { read_table(wide, options); }), HasSubstr("\"Alto\" more than once"));
}

}  // namespace
}  // namespace bsps::test
