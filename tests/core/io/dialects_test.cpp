#include "core/base/random.h"
#include "core/base/text.h"
#include "core/intake/locate.h"
#include "core/io/reader.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

using Cells = std::vector<std::string>;

/// One clean table, and a way to write it that is drawn at random.
class Dialect {
public:
    explicit Dialect(std::uint64_t seed) : random_(seed) {
        for (std::size_t row = 0; row < 30; ++row) {
            // Whole seconds of arc, which every spelling holds exactly.
            longitude.push_back(-(70 * 3600 + std::floor(9000 * random_.uniform())) / 3600);
            latitude.push_back((41 * 3600 + std::floor(9000 * random_.uniform())) / 3600);
            value.push_back(row % 9 == 4 ? missing : std::round(100 + 5000 * random_.uniform()) / 100);
            day.push_back(18000 + 11.0 * row);
            site.push_back(pick({"Pré", "Große Aue", "old \"mill\"", "pit, north", "a;b"}) + std::to_string(row));
        }
    }

    std::string text() {
        const Cells axes = split(pick({"Longitude|Latitude", "lng|lat", "GPS Long|GPS Lat", "X_WGS84|Y_WGS84",
                                       "Longitude (deg)|Latitude (deg)"}),
                                 '|');
        std::string out =
            pick({"", "\xEF\xBB\xBF"}) + pick({"", "Survey of 2019" + ending_ + ending_, "# made by \"me" + ending_});
        out += line({"site", axes[0], axes[1], "value", "day"});
        if (chance()) out += line({"", "degrees", "degrees", "mg/kg", ""});
        const std::string blank = pick({"", "NA", "#N/A", "-9999", "-99", "1e20", "NULL"});
        for (std::size_t row = 0; row < value.size(); ++row) {
            out += line({site[row], angle(longitude[row], 'W'), angle(latitude[row], 'N'),
                         std::isnan(value[row]) ? blank : number(value[row]), date(day[row])});
            if (random_.uniform() < 0.05) out += ending_;
        }
        return out;
    }

    std::vector<double> longitude;
    std::vector<double> latitude;
    std::vector<double> value;
    std::vector<double> day;
    Cells site;

private:
    bool chance() { return random_.uniform() < 0.5; }
    std::string pick(const Cells& options) {
        return options[static_cast<std::size_t>(random_.uniform() * options.size())];
    }

    std::string number(double amount) const {
        std::string out = exact_text(amount);
        if (comma_) std::ranges::replace(out, '.', ',');
        return out;
    }

    std::string angle(double degrees, char side) const {
        const auto seconds = std::lround(std::abs(degrees) * 3600);
        return angles_.empty()
                   ? number(degrees)
                   : fmt::format(fmt::runtime(angles_), seconds / 3600, seconds / 60 % 60, seconds % 60, side);
    }

    std::string date(double days) const {
        const std::chrono::year_month_day at{std::chrono::sys_days(std::chrono::days(std::lround(days)))};
        const unsigned month = static_cast<unsigned>(at.month());
        return fmt::format(fmt::runtime(dates_), static_cast<int>(at.year()), month, static_cast<unsigned>(at.day()),
                           std::string("JanFebMarAprMayJunJulAugSepOctNovDec").substr(3 * (month - 1UL), 3));
    }

    std::string line(Cells cells) const {
        for (std::string& cell : cells) {
            if (!quote_all_ && cell.find(separator_) == std::string::npos) continue;
            replace_all(cell, "\"", "\"\"");
            cell = fmt::format("\"{}\"", cell);
        }
        return join(cells, separator_) + (trailing_ ? separator_ : "") + ending_;
    }

    Random random_;
    std::string separator_ = pick({",", ";", "\t", "|"});
    std::string ending_ = pick({"\n", "\r\n", "\r"});
    std::string angles_ = pick({"", "", "{0}°{1}'{2}\"{3}", "{3} {0} {1} {2}", "{0}d{1}m{2}s{3}", "{0}{3}{1} {2}"});
    std::string dates_ = pick({"{0}-{1:02}-{2:02}", "{2:02}.{1:02}.{0}", "{1}/{2}/{0}", "{2}-{3}-{0}", "{3} {2}, {0}"});
    bool comma_ = chance();
    bool quote_all_ = chance();
    bool trailing_ = chance();
};

TEST(Dialects, ACleanTableReadsTheSameInAnyMixOfThem) {
    for (std::uint64_t seed = 1; seed <= 400 && !HasFailure(); ++seed) {
        Dialect clean(seed);
        const std::string text = clean.text();
        SCOPED_TRACE(text);
        const auto table = table_of(text);
        Recipe recipe;
        const Dataset places = locate_rows(*table, recipe);
        EXPECT_EQ(places.crs.code, "EPSG:4326");
        EXPECT_LT(largest_gap(places.x, clean.longitude), 1e-12);
        EXPECT_LT(largest_gap(places.y, clean.latitude), 1e-12);
        Notices warnings;
        EXPECT_EQ(largest_gap(table->numbers("value", warnings), clean.value), 0);
        EXPECT_EQ(table->numbers("day", warnings), clean.day);
        for (std::size_t row = 0; row < table->rows(); ++row)
            EXPECT_EQ(table->column("site").text(row), clean.site.at(row));
    }
}

TEST(Dialects, QuotesInUnquotedTextSwallowNothing) {
    const std::string text = "n|note|v\n1|plain|5\n2|\"Big Oak|6\n3|dry|7\n4|pipe of 3\"|8\n5|\"Old\" mill|9\n";
    const auto table = table_of(text);
    EXPECT_THAT(table->column("v").numbers, ElementsAre(5, 6, 7, 8, 9));
    EXPECT_EQ(table->column("note").text(4), "\"Old\" mill");
    EXPECT_THAT(codes(table->notices), ElementsAre("stray_quotes"));
    EXPECT_EQ(table_of(text, {.quoting = Quoting::yes})->rows(), 3);
}

TEST(Dialects, GeometryIsFoundInACell) {
    for (const char* cell :
         {"c(151.25, -33.5)", "\"POINT Z (151.25 -33.5 4)\"", "\"-33.5, 151.25\"", "33°30'S 151°15'E",
          "\"geo:-33.5,151.25\"", R"("{""type"":""Point"",""coordinates"":[151.25,-33.5]}")", "-33.5+151.25/",
          "-33.50000 151.25000 12.5 4.8", "lng=151.25 lat=-33.5",
          "0101000020E61000000000000000E862400000000000C040C0"}) {
        const auto table = table_of(fmt::format("v,w,where\n1,5,{0}\n2,6,{0}\n", cell));
        ASSERT_NE(table->x_column, "") << cell;
        EXPECT_THAT(table->column(table->x_column).numbers, ElementsAre(151.25, 151.25)) << cell;
        EXPECT_THAT(table->column(table->y_column).numbers, ElementsAre(-33.5, -33.5)) << cell;
    }
}

TEST(Dialects, AHeaderMayTakeSeveralRowsOrBeNumbers) {
    const std::string rows = "1,2,3.5,4,5,6\n2,3,4.5,5,6,7\n3,4,5.5,6,7,8\n";
    EXPECT_THAT(table_of(",,glm,,tree,\nx,y,fit,se,fit,se\n" + rows)->names(),
                ElementsAre("x", "y", "glm_fit", "glm_se", "tree_fit", "tree_se"));
    EXPECT_THAT(table_of("x,y,1990,2000,2010,2020\n" + rows)->names(),
                ElementsAre("x", "y", "1990", "2000", "2010", "2020"));
    const std::string units = "x,y,zinc,ph,wet,clay\n(m),(m),[mg/kg],-,1,%\n" + rows;
    EXPECT_THAT(table_of(units)->column("zinc").numbers, ElementsAre(3.5, 4.5, 5.5));
    EXPECT_THAT(codes(table_of(units)->notices), ElementsAre("header_rows"));
    EXPECT_EQ(table_of(units, {.header_rows = 1})->rows(), 4);
}

TEST(Dialects, OtherProgramsPrintoutsAreRead) {
    for (const char* text :
         {" id | x | v\n----+---+---\n a | 1 | 2.5\n b | 3 | 4.5\n(2 rows)\n",
          "|id|x|v|\n|:--|--:|---|\n|a|1|2.5|\n|b|3|4.5|\n", "Wells, 1988\n3\nid\nx\nv\n  1  1  2.5\n  2\t3  4.5\n",
          "id,x,v\n"
          R"("an \"old, dry\" well",1,2.5)"
          "\n"
          R"("c:\",3,4.5)"}) {
        EXPECT_THAT(table_of(text)->names(), ElementsAre("id", "x", "v")) << text;
        EXPECT_THAT(table_of(text)->column("v").numbers, ElementsAre(2.5, 4.5)) << text;
    }
    const auto pandas = table_of(",x,glm,glm\n,,mean,var\nplot,,,\na,1,2,3\nb,4,5,6\nc,7,8,9\nd,1,2,3\n");
    EXPECT_THAT(pandas->names(), ElementsAre("plot", "x", "glm_mean", "glm_var"));
    EXPECT_EQ(pandas->rows(), 4);
}

TEST(Dialects, NotesUnderATableAreNoRows) {
    const auto table = table_of("x,y,v\n1,2,3\n4,5,6\n\nSource: the county's survey\n");
    EXPECT_EQ(table->rows(), 2);
    EXPECT_THAT(codes(table->notices), ElementsAre("footnotes"));
    EXPECT_EQ(table_of("id,x,v\na,2,3\nb,5,6\nGrand Total,7,9\nMean,3.5,4.5\n")->rows(), 2);
    EXPECT_THAT(table_of("state,x,v\nGood,2,3\nAverage,5,6\nPoor,1,1\nAverage,7,9\n")->column("v").numbers,
                ElementsAre(3, 6, 1, 9));
}

TEST(HashMarks, ARowThatStartsWithOneIsKept) {
    const auto short_row = table_of("id,x,y,value,note\nA,1,2,3,a\n#7,2,3,4\nB,3,4,5,b\n# checked\nC,4,5,6,c\n");
    EXPECT_THAT(short_row->column("value").numbers, ElementsAre(3, 4, 5, 6));
    EXPECT_THAT(codes(short_row->notices), ElementsAre("short_rows"));
    const auto first_row = table_of(",x,y,value\n#1,1,2,3\nA,2,3,4\nB,3,4,5\nC,4,5,6\n");
    EXPECT_THAT(first_row->column("value").numbers, ElementsAre(3, 4, 5, 6));
}

TEST(HashMarks, ACommentOfSeveralCellsIsToldOf) {
    const auto table = table_of("id,x,y,value\nA,1,2,3\n# moved on 3 May, 2021\nB,3,4,5\nC,4,5,6\n");
    EXPECT_EQ(table->rows(), 3);
    ASSERT_EQ(table->notices.size(), 1);
    EXPECT_THAT(table->notices[0].message, HasSubstr("first on line 3"));
}

}  // namespace
}  // namespace bsps::test
