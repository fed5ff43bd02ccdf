#include <QCheckBox>
#include <QKeySequence>
#include <QLineEdit>
#include <QPainter>

#include "tests/ui/tile_server.h"
#include "tests/ui/window_fixture.h"
#include "ui/map/furniture.h"
#include "ui/map/labels.h"
#include "ui/report/map_figures.h"

namespace bsps::test {
namespace {

/// Rows between Bern and Zürich, in a square of this many degrees.
std::string swiss_csv(double degrees) {
    Random random(1);
    std::string csv = "lon,lat,response,a_mean,a_var";
    for (int row = 0; row < 60; ++row) {
        const double level = random.normal();
        csv += fmt::format("\n{},{},{},{},0.1", 8 + degrees * (random.uniform() - 0.5),
                           47 + degrees * (random.uniform() - 0.5), level + 0.3 * random.normal(), level);
    }
    return csv;
}

std::shared_ptr<const Run> swiss_run(double degrees) {
    return fit(table_of(swiss_csv(degrees)), {.response = "response", .engine = {.method = Method::vb}});
}

class Tiles : public Window {
protected:
    Tiles() {
        user.open(folder.write("data.csv", swiss_csv(0.05)));
        run_quickly();
        user.click("Explore step");
        user.click("Base layers");
        user.settle();
    }

    void switch_on(const QString& address) {
        user.on_dialog([&] {
            EXPECT_TRUE(user.shows("The server learns your internet address"));
            user.find<QLineEdit>("Address")->setText(address);
            user.find<QLineEdit>("Credit")->setText("© Loopback");
            user.click("Switch it on");
        });
        user.click("Web basemap");
    }

    bool map_is_green() {
        auto* map = user.find<ui::MapCanvas>("Main map");
        const QPointF beside_locator = map->viewport().area.topLeft() + QPointF(100, 12);
        const QColor corner = map->grab().toImage().pixelColor(beside_locator.toPoint());
        return corner.green() > corner.red() + 60;
    }
};

TEST_F(Tiles, ComeOnlyWhenAskedForAndAreCached) {
    const TileServer server;
    EXPECT_FALSE(map_is_green());
    switch_on(server.address());
    user.settle();
    EXPECT_TRUE(map_is_green());
    ASSERT_FALSE(server.requests.empty());
    EXPECT_TRUE(server.requests.front().toLower().contains("user-agent: bsps-studio/"));

    user.document().export_file(
        ui::qs(folder / "map.svg"),
        [run = user.document().run(), backdrop = user.document().backdrop()](const StagedFile& file, const Job& job) {
            file.write(ui::MapFigures({.run = run}, backdrop, job).make({}, job).encode(".svg", {}).toStdString());
            return Notices();
        });
    user.settle();
    EXPECT_THAT(contents_of(folder / "map.svg"), HasSubstr("© Loopback"));
    const qsizetype with_figure = server.requests.size();

    user.click("Web basemap");
    user.settle();
    EXPECT_FALSE(map_is_green());
    switch_on(server.address());
    user.settle();
    EXPECT_TRUE(map_is_green());
    EXPECT_EQ(server.requests.size(), with_figure);
}

TEST_F(Tiles, NoSavedProjectSwitchesThemOn) {
    const TileServer server;
    switch_on(server.address());
    user.document().edit("add a layer", [&](Project& project) { project.overlays = {server.address().toStdString()}; });
    user.document().save(ui::qs(folder / "theirs.gpkg"));
    user.settle();
    const qsizetype asked = server.requests.size();

    user.open(folder / "theirs.gpkg");
    user.find<ui::MapCanvas>("Main map")->zoom_by(8);
    user.settle();
    EXPECT_FALSE(user.find<QCheckBox>("Web basemap")->isChecked());
    EXPECT_FALSE(map_is_green());
    EXPECT_EQ(server.requests.size(), asked);
}

TEST_F(Tiles, ASilentServerLeavesTheWindowWorking) {
    const TileServer server(TileServer::Mood::silent);
    switch_on(server.address());
    Driver::wait_until([&] { return !server.requests.empty(); });
    user.choose("Map to show", "Interval width");
    Driver::wait_until([&] { return user.shows("How unsure the prediction is"); });
    EXPECT_GT(ui::Task::busy_count(), 0);
    user.click("Web basemap");
    user.settle();
    EXPECT_LE(server.requests.size(), 2);
    EXPECT_FALSE(user.shows("The web basemap is incomplete"));  // it was dropped, and not waited out
}

TEST_F(Tiles, ARefusingOrAbsentServerIsReportedAndLeftAlone) {
    TileServer server(TileServer::Mood::refusing);
    const QString address = server.address();
    switch_on(address);
    user.settle();
    EXPECT_TRUE(user.shows("Forbidden"));
    EXPECT_LE(server.requests.size(), 2);

    user.click("Web basemap");
    server.close();
    switch_on(address);
    user.settle();
    EXPECT_TRUE(user.shows("Connection refused"));
}

TEST(Context, LocalTilesLieWhereTheyBelong) {
    const Scratch folder;
    folder.must(
        "gdal_create -outsize 600 600 -bands 3 -burn 255 -burn 0 -burn 255 -a_srs EPSG:4326 -a_ullr 7.9 47.1 8 46.9 "
        "west.tif\n"
        "gdal_translate -q -of MBTiles west.tif west.mbtiles; gdaladdo -q west.mbtiles 2 4");
    const auto scene =
        ui::MapFigures({.run = swiss_run(0.2)}, {.overlays = {folder / "west.mbtiles"}}, {}).scene({}, {});
    ASSERT_EQ(scene->basemap->tiles.size(), 1);
    const auto& [image, extent] = scene->basemap->tiles.front();
    const auto at = [&, &picture = image, &place = extent](double x, double y) {
        Transform(Crs::longitude_latitude(), scene->space->crs).apply({&x, 1}, {&y, 1});
        return picture.pixel(qRound(picture.width() * (x - place.west) / place.width()),
                             qRound(picture.height() * (place.north - y) / place.height()));
    };
    EXPECT_EQ(at(7.995, 47.095), 0xFFFF00FF);
    EXPECT_EQ(qAlpha(at(8.005, 47.095)), 0);
    EXPECT_EQ(qAlpha(at(7.995, 47.105)), 0);
}

TEST(Context, LocalTilesAreDrawnOrTheReasonIsGiven) {
    const Scratch folder;
    folder.must(R"sh(
        gdal_create -outsize 600 600 -bands 3 -burn 255 -burn 0 -burn 255 -a_srs EPSG:4326 -a_ullr 7.98 47.02 8 47 a.tif
        gdal_translate -q -of MBTiles -co TILE_FORMAT=WEBP -outsize 300 300 a.tif webp.mbtiles
        gdal_translate -q -of MBTiles -outsize 4000 4000 a.tif fine.mbtiles
        cp webp.mbtiles damaged.mbtiles
        python3 -c "import sqlite3; c = sqlite3.connect('damaged.mbtiles'); c.execute('UPDATE tiles SET tile_data = 7'); c.commit()")sh");
    const auto run = swiss_run(0.1);
    const auto basemap = [&](const char* name) {
        return ui::MapFigures({.run = run}, {.overlays = {folder / name}}, {}).scene({}, {})->basemap;
    };
    EXPECT_EQ(basemap("webp.mbtiles")->tiles.size(), 1);
    EXPECT_THAT(basemap("fine.mbtiles")->problems.join("").toStdString(), HasSubstr("Zoom in"));
    EXPECT_THAT(basemap("damaged.mbtiles")->problems.join("").toStdString(), HasSubstr("cannot be shown"));
}

TEST(Context, TheLargestTownsAreNamedAndNoLabelTouchesAnother) {
    const auto scene = ui::MapFigures({.run = swiss_run(2)}, {}, {}).scene({}, {});
    EXPECT_FALSE(scene->basemap->surroundings->ground.rivers.empty());
    for (const double width : {300, 700, 1300}) {
        const ui::Viewport port = ui::Viewport::fitting(scene->space->extent, {0, 0, width, 0.8 * width});
        std::vector<QRectF> boxes = ui::furniture_boxes(*scene, port);
        QStringList names;
        for (const ui::Label& label : ui::place_labels(*scene, port, boxes, 1)) {
            EXPECT_TRUE(port.area.contains(label.box));
            for (const QRectF& other : boxes) EXPECT_FALSE(other.intersects(label.box));
            boxes.push_back(label.box);
            names.append(label.text);
        }
        EXPECT_TRUE(names.contains("Zürich")) << width;
        EXPECT_TRUE(width < 700 || names.contains("Bern"));
    }
}

}  // namespace
}  // namespace bsps::test
