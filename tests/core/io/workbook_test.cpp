#include "core/io/reader.h"
#include "tests/support/support.h"

// The workbooks are written by hand from ECMA-376 and OpenDocument 1.2.
namespace bsps::test {
namespace {

class Workbook : public testing::Test {
protected:
    static std::string text(const std::string& words) {
        return fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", words);
    }
    static std::string number(double value, int style = 0) {
        return fmt::format(R"(<c s="{}"><v>{}</v></c>)", style, value);
    }

    /// Style 1 is a built-in date, 2 a date of the user's, and 3 a number with the word "days".
    Table xlsx(const std::vector<std::string>& rows, const std::string& after = "", const std::string& properties = "",
               const ReadOptions& options = {}) const {
        folder.must("rm -f a.xlsx; mkdir -p xl/_rels");
        folder.write("xl/workbook.xml", "<workbook xmlns:r='r'>" + properties +
                                            "<sheets><sheet name='data' r:id='a'/></sheets></workbook>");
        folder.write("xl/_rels/workbook.xml.rels",
                     "<Relationships><Relationship Id='a' Target='one.xml'/></Relationships>");
        folder.write("xl/styles.xml", R"(<styleSheet><numFmts><numFmt numFmtId="170" formatCode="dd\.mm\.yy"/>
            <numFmt numFmtId="171" formatCode="0 &quot;days&quot;"/></numFmts><cellXfs><xf numFmtId="0"/>
            <xf numFmtId="14"/><xf numFmtId="170"/><xf numFmtId="171"/></cellXfs></styleSheet>)");
        std::string sheet = "<worksheet><sheetData>";
        for (const std::string& row : rows) sheet += "<row>" + row + "</row>";
        folder.write("xl/one.xml", sheet + "</sheetData>" + after + "</worksheet>");
        folder.must("cmake -E tar cf a.xlsx --format=zip xl");
        return read_table(folder / "a.xlsx", options);
    }

    Scratch folder;
};

TEST_F(Workbook, DateCellsAreDaysFromEitherEpoch) {
    const std::vector rows{text("a") + text("b") + text("c") + text("n"),
                           number(43792, 1) + number(43792.25, 2) + number(43792, 3) + number(1)};
    const Table table = xlsx(rows);
    EXPECT_EQ(table.column("a").text(0), "2019-11-23");
    EXPECT_THAT(table.column("b").numbers, ElementsAre(18223.25));
    EXPECT_THAT(table.column("c").numbers, ElementsAre(43792));
    EXPECT_EQ(xlsx(rows, "", "<workbookPr date1904='1'/>").column("a").text(0), "2023-11-24");
}

TEST_F(Workbook, EscapedCharactersAreRestored) {
    const Table table = xlsx({text("v") + text("farm"), number(1) + text("Ash_x000D_Lane_x000D_"),
                              number(2) + text("a_x005F_x000D_"), number(3) + text("plot_x001")});
    EXPECT_EQ(table.column("farm").text(0), "Ash\rLane");
    EXPECT_EQ(table.column("farm").text(1), "a_x000D_");
    EXPECT_EQ(table.column("farm").text(2), "plot_x001");
}

TEST_F(Workbook, AMergedCellFillsItsRowsAndNoOthers) {
    const Table table = xlsx({text("v") + text("w") + text("farm"), number(1) + number(1) + text("Ash"),
                              number(2) + number(1), number(3) + number(1)},
                             "<mergeCells><mergeCell ref='C2:C3'/></mergeCells>");
    EXPECT_EQ(table.column("farm").text(1), "Ash");
    EXPECT_EQ(table.column("farm").text(2), "");
}

TEST_F(Workbook, TrueNumbersIgnoreTheDecimalMarkOfText) {
    const Table table =
        xlsx({text("a") + text("b"), number(7.125) + text("7,125")}, "", "", {.decimal = DecimalMark::comma});
    EXPECT_THAT(table.column("a").numbers, ElementsAre(7.125));
    EXPECT_THAT(table.column("b").numbers, ElementsAre(7.125));
}

TEST_F(Workbook, AFormulaCountsOnlyOnceItIsComputed) {
    const std::vector rows{text("a") + text("done") + text("zero") + text("bare"),
                           number(2) + "<c><f>A2*2</f><v>4</v></c><c><f>A2*3</f><v>0</v></c><c><f>A2*4</f></c>"};
    const Table table = xlsx(rows, "", "<calcPr fullCalcOnLoad='1'/>");
    Notices warnings;
    EXPECT_THAT(table.numbers("done", warnings), ElementsAre(4));
    for (const char* name : {"zero", "bare"})
        EXPECT_THAT(refusal([&] { table.numbers(name, warnings); }), HasSubstr("formula")) << name;
}

TEST_F(Workbook, OpenDocumentRepeatsMergesAndDatesAreRead) {
    folder.write("content.xml", R"(<document xmlns:t="t"><t:table t:name="data">
        <t:table-row><t:table-cell><p>farm</p></t:table-cell><t:table-cell><p>a</p></t:table-cell>
          <t:table-cell><p>b</p></t:table-cell><t:table-cell><p>day</p></t:table-cell></t:table-row>
        <t:table-row><t:table-cell t:number-rows-spanned="3"><annotation><p>ask</p></annotation><p>Ash</p></t:table-cell>
          <t:table-cell t:value-type="float" t:value="1.25" t:number-columns-repeated="2"><p>1,3</p></t:table-cell>
          <t:table-cell t:value-type="date" t:date-value="2019-11-23"><p>23.11.</p></t:table-cell></t:table-row>
        <t:table-row t:number-rows-repeated="2"><t:covered-table-cell/>
          <t:table-cell t:value-type="float" t:value="2" t:number-columns-repeated="2"/></t:table-row>
        <t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>
        </t:table></document>)");
    folder.must("cmake -E tar cf a.ods --format=zip content.xml");
    const Table table = read_table(folder / "a.ods");
    EXPECT_THAT(table.column("b").numbers, ElementsAre(1.25, 2, 2));
    EXPECT_EQ(table.column("farm").text(2), "Ash");
    EXPECT_EQ(table.column("day").numbers[0], 18223);
}

TEST_F(Workbook, OneWithADocumentTypeIsRefused) {
    folder.write("content.xml", fmt::format(R"(<!DOCTYPE d [<!ENTITY e SYSTEM "{}">]><d><table name="a"><table-row>
        <table-cell><p>&e;</p></table-cell></table-row></table></d>)",
                                            folder.write("private.txt", "secret")));
    folder.must("cmake -E tar cf a.ods --format=zip content.xml");
    EXPECT_THAT(refusal([&] { read_table(folder / "a.ods"); }),
                testing::AllOf(HasSubstr("a.ods"), Not(HasSubstr("secret"))));
}

}  // namespace
}  // namespace bsps::test
