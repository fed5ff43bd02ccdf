#include "core/io/raster/raster_reader.h"
#include "core/settings/options.h"
#include "tests/ui/window_fixture.h"

namespace bsps::test {
namespace {

std::string points_csv(bool with_response) {
    Random random(2);
    std::string csv = with_response ? "x,y,response" : "x,y";
    for (int row = 0; row < 80; ++row) {
        const double x = std::sqrt(random.uniform());
        csv += fmt::format("\n{},{}", x, random.uniform());
        if (with_response) csv += fmt::format(",{}", std::sin(6 * x) + 0.1 * random.normal());
    }
    return csv;
}

TEST_F(Window, OneClickMakesAMapFromPointsAlone) {
    user.open(folder.write("data.csv", points_csv(true)));
    user.click("Models step");
    user.settle();
    user.click("Make the best map");
    user.settle();
    ASSERT_TRUE(user.document().run());
    EXPECT_THAT(user.document().run()->data->names, ElementsAre("kriging", "idw"));
    EXPECT_FALSE(user.document().stale());
    const Settings first = user.document().settings();
    user.click("Models step");
    user.settle();
    EXPECT_TRUE(user.shows("drawn towards a plain average"));
    user.click("Make the best map");
    user.settle();
    EXPECT_EQ(user.document().settings(), first);

    user.click("Share step");
    user.on_dialog([&] {
        user.type("Cell size", "0.1");
        user.click("Predict");
    });
    user.on_file_dialog(folder / "map.tif");
    user.click("Predict over an area…");
    user.settle();
    const RasterSource map(folder / "map.tif");
    EXPECT_NEAR(map.sample(std::array{0.75}, std::array{0.55}).columns[0].numbers[0], std::sin(4.5), 0.25);
}

TEST_F(Window, RecordsAloneGetABackground) {
    user.open(folder.write("data.csv", points_csv(false)));
    const std::string area = folder.write(
        "area.geojson", R"({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]})");
    user.choose("Kind", "Presence only");
    user.settle();
    user.on_dialog([&] {
        user.type("Points", "300");
        user.find<QLineEdit>("Within")->setText(QString::fromStdString(area));
        user.click("Draw them");
    });
    user.click("Background");
    user.settle();
    EXPECT_EQ(user.document().project().table->rows(), 380);
    EXPECT_EQ(user.document().preview().stage, Preview::Stage::candidates);
    user.document().undo_stack().undo();
    EXPECT_EQ(user.document().project().table->rows(), 80);
}

}  // namespace
}  // namespace bsps::test
