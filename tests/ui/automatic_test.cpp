#include <QTreeWidget>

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
    EXPECT_EQ(user.document().run()->data->names.front(), "kriging");
    EXPECT_FALSE(user.document().stale());
    const Settings first = user.document().settings();
    user.click("Models step");
    user.settle();
    EXPECT_TRUE(user.shows("their weights sum to about 1"));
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

TEST_F(Window, AStudyAreaIsDrawnOnTheMapAndCanBeUndone) {
    user.open(folder.write("data.csv", points_csv(true)));
    user.on_menu("Draw it on the map");
    user.click("Study area");
    user.settle();
    auto* map = user.find<ui::MapCanvas>("Map");
    QList<QPoint> path;
    for (const QPointF& corner : {QPointF(0.3, 0.2), {0.9, 0.2}, {0.9, 0.6}, {0.3, 0.6}})
        path.append(map->viewport().to_screen(corner.x(), corner.y()).toPoint());
    Driver::drag(map, path);
    user.settle();
    const std::vector<Point>& cells = user.document().preview().data->area_cells;
    ASSERT_FALSE(cells.empty());
    Point centre{};
    for (const Point& cell : cells) {
        for (const std::size_t axis : {0, 1}) centre.at(axis) += cell.at(axis) / cells.size();
    }
    EXPECT_LT(distance(centre, {0.6, 0.4, 0}), 0.02);
    user.document().undo_stack().undo();
    EXPECT_EQ(user.document().settings().boundary, "");
}

TEST_F(Window, CovariatesAreTickedAndOneClickDoesWithoutThem) {
    user.open(folder.write("data.csv", two_halves_csv(60)));
    user.click("Models step");
    user.settle();
    user.on_dialog([&] {
        auto* list = user.find<QTreeWidget>("Columns");
        EXPECT_TRUE(list->findItems("response", Qt::MatchExactly).at(0)->isDisabled());
        list->findItems("v", Qt::MatchExactly).at(0)->setCheckState(0, Qt::Unchecked);
        user.click("Use the ticked ones");
    });
    user.click("Choose covariates…");
    user.settle();
    user.click("Make the best map");
    user.settle();
    EXPECT_THAT(user.document().run()->covariates_without_rasters(), testing::AllOf(Contains("u"), Not(Contains("v"))));
    user.click("Explore step");
    user.choose("Map to show", "Prediction");
    user.settle();
    user.click("Map without them");
    user.settle();
    EXPECT_THAT(user.document().run()->data->names, testing::AllOf(Contains("kriging"), Not(Contains("west"))));
    EXPECT_THAT(user.document().run()->covariates_without_rasters(), testing::IsEmpty());
    user.click("Check step");
    user.click("Variogram");
    user.settle();
    EXPECT_TRUE(user.shows("How alike are nearby values?"));
}

TEST_F(Window, RecordsAloneGetABackground) {
    user.open(folder.write("data.csv", points_csv(false)));
    const std::string area = folder.write(
        "area.geojson", R"({"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]})");
    user.choose("Kind", "Presence only");
    user.settle();
    user.on_dialog([&] {
        user.type("Points", "300");
        user.find<QLineEdit>("Study area")->setText(QString::fromStdString(area));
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
