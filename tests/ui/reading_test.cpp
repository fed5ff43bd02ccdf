#include <clocale>

#include "core/io/reader.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

TEST_F(Window, EachGuessAtAFileIsShownAndCanBeChanged) {
    std::string csv = "x,y,response,day\nm,m,mg/kg,\n";
    for (int row = 0; row < 24; ++row)
        csv += fmt::format("{},{},{},0{}/02/1970\n", row, row * row % 17, row == 5 ? "-999" : std::to_string(row + 0.5),
                           1 + row % 9);
    user.open(folder.write("data.csv", csv));
    const auto table = [&] {
        user.settle();
        return user.document().project().table;
    };
    EXPECT_EQ(table()->rows(), 24);
    EXPECT_TRUE(user.shows("are taken as its header"));
    EXPECT_EQ(std::ranges::count(codes(user.document().preview().data->warnings), "placeholder_value"), 1);

    user.type("True values", "-999");
    EXPECT_EQ(table()->column("response").numbers[5], -999);
    user.choose("Dates", "Month first");
    EXPECT_EQ(table()->column("day").numbers[1], 32);
    user.type("Header lines", "1");
    EXPECT_EQ(table()->rows(), 25);
}

TEST(TurkishWindow, OpensRunsAndSaves) {
    const Scratch folder;
    folder.must("localedef -i tr_TR -f UTF-8 ./tr_TR.UTF-8");
    setenv("LOCPATH", (folder / "").c_str(), 1);
    ASSERT_NE(std::setlocale(LC_ALL, "tr_TR.UTF-8"), nullptr);  // as Qt does on such a computer
    QLocale::setDefault(QLocale::Turkish);
    Driver user;
    user.open(source_file("resources/examples/ames.csv"));
    user.click("Run step");
    user.click("Quick");
    user.run();
    user.on_file_dialog(folder / "p.gpkg");
    user.press(QKeySequence::Save);
    user.settle();
    EXPECT_THAT(folder.must("ogrinfo -so p.gpkg run_1"),
                testing::AllOf(HasSubstr("Geometry: Point"), HasSubstr("WGS 84")));
    QLocale::setDefault(QLocale::c());
}

}  // namespace
}  // namespace bsps::test
