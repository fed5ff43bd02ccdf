#include <rapidcheck.h>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/reader.h"
#include "core/io/text/records.h"
#include "core/io/vector/point_writer.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

std::vector<double> numbers_of(const std::string& csv, const std::string& name, const ReadOptions& options = {}) {
    Notices warnings;
    return table_of(csv, options)->numbers(name, warnings);
}

TEST(TextTable, EveryDialectGivesTheCleanValues) {
    for (const char* csv :
         {"x,y,price\n1.5,2,10.25\n3,4.5,20\n", "x;y;price\n1,5;2;10,25\n3;4,5;20\n",
          "x\ty\tprice\r\n1.5\t2\t10.25\r\n3\t4.5\t20\r\n", "x|y|price\r1.5|2|10.25\r3|4.5|20",
          "sep=;\nx;y;price\n1,5;2;10,25\n3;4,5;20\n", " x , y , price \n 1.5 , 2 , \"10.25\" \n3,4.5,20\n",
          "\xEF\xBB\xBFx,y,price\n1.5,2,10.25\n3,4.5,20\n",
          "House prices, 2020\n# by \"me\n\nx,y,price\n1.5,2,10.25\n\n,,\n3,4.5,20\n",
          "Prices,,,\nx,y,price,\n1.5,2,10.25,\n3,4.5,20,\n",
          "\"\",\"x\",\"y\",\"price\"\n\"1\",1.5,2,10.25\n\"2\",3,4.5,20\n",
          "\"x\" \"y\" \"price\"\n\"1\" 1.5 2 10.25\n\"2\" 3 4.5 20\n",
          "x,y,price\n\"1,5\",2,\"10,25\"\n3,\"4,5\",20\n",
          "x,note,y,price\n1.5,\"two\r\nlines\",2,10.25\n3,5\" nail,4.5,20\n"}) {
        EXPECT_THAT(numbers_of(csv, "x"), ElementsAre(1.5, 3)) << csv;
        EXPECT_THAT(numbers_of(csv, "y"), ElementsAre(2, 4.5)) << csv;
        EXPECT_THAT(numbers_of(csv, "price"), ElementsAre(10.25, 20)) << csv;
    }
}

TEST(TextTable, TextSurvivesEveryEncoding) {
    const Scratch folder;
    for (const auto& [encoding, word] : {std::pair{"UTF-16", "Größe 東京"},
                                         {"UTF-16BE", "Größe"},
                                         {"WINDOWS-1252", "Größe café"},
                                         {"SHIFT_JIS", "東京都の家賃"}}) {
        folder.write("plain.csv", fmt::format("x,{0}\n1,{0}\n2,other\n", word));
        folder.must(fmt::format("iconv -f UTF-8 -t {} plain.csv > 'my dätä.csv'", encoding));
        EXPECT_EQ(read_table(folder / "my dätä.csv").column(word).text(0), word) << encoding;
    }
}

TEST(TextTable, UntidyNumbersAreRead) {
    EXPECT_THAT(numbers_of("a,b\n\"153,084\",0.5\n1e-3,1\n\"$1,200\",1\n−4,1\n\"1,234,567.5\",1\n(7),1\n12%,1\n", "a"),
                ElementsAre(153084, 1e-3, 1200, -4, 1234567.5, -7, 0.12));
    EXPECT_THAT(numbers_of("a;b\n1 234,5;1\n1.234;1\n2,5 €;1\n", "a"), ElementsAre(1234.5, 1234, 2.5));
    EXPECT_THAT(numbers_of("a,b\n１２．５,1\n－３,1\n", "a"), ElementsAre(12.5, -3));
}

TEST(TextTable, AnUnsettledCommaIsAskedAbout) {
    const std::string csv = "a;b\n7;1\n1,234;2\n";
    EXPECT_THAT(refusal([&] { numbers_of(csv, "a"); }),
                testing::AllOf(HasSubstr("data.csv, row 2 (line 3), column \"a\""), HasSubstr("--decimal")));
    EXPECT_THAT(numbers_of(csv, "a", {.decimal = DecimalMark::comma}), ElementsAre(7, 1.234));
    EXPECT_THAT(numbers_of(csv, "a", {.decimal = DecimalMark::point}), ElementsAre(7, 1234));
}

TEST(TextTable, MissingIsNeverZero) {
    for (const char* word : {"", "NA", "N/A", "NaN", "NULL", "#N/A", "."})
        EXPECT_TRUE(std::isnan(numbers_of(fmt::format("a,b\n1,1\n{},2\n3,3\n", word), "a").at(1))) << word;
}

TEST(TextTable, PlaceholdersAreMissingOnlyWhenFarFromTheRest) {
    for (const char* value : {"-9999", "-3.4e38"}) {
        Notices warnings;
        EXPECT_TRUE(std::isnan(table_of(fmt::format("a,b\n1,1\n{},2\n-3,3\n", value))->numbers("a", warnings).at(1)));
        EXPECT_THAT(codes(warnings), ElementsAre("placeholder_value"));
    }
    EXPECT_EQ(numbers_of("a,b\n-9000,1\n-9999,2\n5000,3\n", "a").at(1), -9999);
}

TEST(TextTable, AStrayWordIsNamed) {
    const std::string csv = "a,b\n1,1\n2,2\nabout 3,3\n4,4\n";
    EXPECT_THAT(refusal([&] { numbers_of(csv, "a"); }),
                HasSubstr("row 3 (line 4), column \"a\": \"about 3\" is not a number"));
    EXPECT_TRUE(std::isnan(numbers_of(csv, "a", {.missing_words = {"about 3"}}).at(2)));
}

TEST(TextTable, BrokenFilesSayWhatIsWrong) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "is empty"},
        {"x,y\n", "header but no rows"},
        {"x,y\n1,2\n3,4\n5,6,7\n", "line 4"},
        {"x,y\n1,\"open, wide\n3,4\n", "quote is opened"},
        {std::string("ab\0\1cdefgh", 10), "not a text table"},
        {"x,y\n1," + std::string(limits::cell_bytes + 1, 'a'), "longer than the limit"},
        {"x,y\n1,2\n" + std::string(limits::columns + 1, ','), "10,000 columns"}};
    for (const auto& [csv, cause] : cases) EXPECT_THAT(refusal([&text = csv] { table_of(text); }), HasSubstr(cause));
}

TEST(TextTable, TheLimitsOnRowsAndCellsAreNamed) {
    const auto fault = [](std::size_t rows, std::size_t columns) {
        return refusal([&] { check_table_size({.path = "big.csv"}, rows, columns); });
    };
    EXPECT_EQ(fault(10'000'000, 40), "");
    EXPECT_EQ(fault(10'000'001, 3), "big.csv has more than the limit of 10,000,000 rows.");
    EXPECT_EQ(fault(10'000'000, 41), "big.csv has more than the limit of 400,000,000 cells.");
}

TEST(TextTable, FormulasAreDefusedButNumbersAreNot) {
    EXPECT_EQ(csv_cell("=SUM(A1)"), "'=SUM(A1)");
    EXPECT_EQ(csv_cell("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
    EXPECT_EQ(csv_cell("-1+cmd"), "'-1+cmd");
    EXPECT_EQ(csv_cell("-12.5"), "-12.5");
}

TEST(TextTable, WritingThenReadingGivesTheSameTableUnderEveryDialect) {
    set_environment("RC_PARAMS", "seed=1 max_success=300");
    EXPECT_TRUE(rc::check([] {
        const std::string separator = *rc::gen::element<std::string>(",", ";", "\t", "|");
        const std::string ending = *rc::gen::element<std::string>("\n", "\r\n", "\r");
        const bool comma = *rc::gen::arbitrary<bool>();
        const auto quoted = [&](const std::string& cell) {
            std::string result = "\"";
            for (const char c : cell) result += c == '"' ? "\"\"" : (c == '\n' ? ending : std::string(1, c));
            return cell.find_first_of(separator + "\"\n") == std::string::npos ? cell : result + '"';
        };
        std::vector<double> values{0.5};
        std::vector<std::string> labels{"first"};
        for (int row = *rc::gen::inRange(1, 30); row > 0; --row) {
            values.push_back(*rc::gen::inRange(-900'000, 900'000) / 1000.0);
            labels.push_back("é" + *rc::gen::container<std::string>(rc::gen::elementOf(std::string("ab ,;|\t\"\n#1"))) +
                             "z");
        }
        std::string csv = join(std::vector<std::string>{"value", "label", "row"}, separator) + ending;
        for (std::size_t row = 0; row < values.size(); ++row) {
            std::string number = exact_text(values[row]);
            if (comma) std::ranges::replace(number, '.', ',');
            csv += join(std::vector{quoted(number), quoted(labels[row]), std::to_string(row)}, separator) + ending;
        }
        RC_ASSERT(numbers_of(csv, "value") == values);
        const auto table = table_of(csv);
        for (std::size_t row = 0; row < labels.size(); ++row)
            RC_ASSERT(std::string(table->column("label").text(row)) == labels[row]);
    }));
}

}  // namespace
}  // namespace bsps::test
