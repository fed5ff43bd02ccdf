#include <QByteArray>
#include <QImage>
#include <QPainter>
#include <Qt>

#include "core/analysis/fit.h"
#include "tests/support/support.h"
#include "ui/map/painter.h"
#include "ui/report/map_figures.h"

namespace bsps::test {
namespace {

TEST(Rendering, KnownValuesLandAtTheRightPixelsInTheRightColours) {
    // Few points are drawn as circles and many are stamped, so both are tried.
    for (const std::size_t copies : {1, 4000}) {
        auto space = std::make_shared<MapSpace>();
        std::vector<float> values;
        for (std::size_t k = 0; k < 3 * copies; ++k) {
            space->x.push_back(std::array{1.005, 9.005, 1.005}.at(k % 3));
            space->y.push_back(std::array{0.995, 0.995, 3.995}.at(k % 3));
            values.push_back(std::array{-1.0F, 0.2F, 1.0F}.at(k % 3));
        }
        const ui::Theme theme = ui::Theme::of(false);
        ui::Scene scene =
            ui::Scene::of_points(values, {.low = -1, .high = 1, .ramp = ramp_named("Red to blue")}, theme);
        scene.space = space;
        QImage image(1000, 500, QImage::Format_RGB32);
        image.fill(Qt::white);
        QPainter painter(&image);
        ui::paint_scene(painter, scene, ui::Viewport::fitting({0, 0, 10, 5}, image.rect()), {}, theme, 1);
        painter.end();
        EXPECT_EQ(image.pixel(100, 400), 0xFF67001F);
        EXPECT_EQ(image.pixel(900, 400), 0xFFD1E5F0);
        EXPECT_EQ(image.pixel(100, 100), 0xFF053061);
        EXPECT_EQ(image.pixel(900, 100), ui::GroundColours::of(theme).land.rgb());
    }
}

TEST(Rendering, ARareCategoryIsDrawnOverTheCommonOne) {
    auto space = std::make_shared<MapSpace>();
    space->x = space->y = std::vector<double>(10, 0.5);
    std::vector<float> values(10);
    values.front() = 1;
    const ui::Theme theme = ui::Theme::of(false);
    ui::Scene scene = ui::Scene::of_points(values, category_legend(values, {"no", "yes"}, {0x0000FF, 0xFF0000}), theme);
    scene.space = space;
    QImage image(200, 200, QImage::Format_RGB32);
    QPainter painter(&image);
    ui::paint_scene(painter, scene, ui::Viewport::fitting({0, 0, 1, 1}, image.rect()), {}, theme, 1);
    painter.end();
    EXPECT_EQ(image.pixel(100, 100), 0xFFFF0000);
    EXPECT_EQ(scene.text_of(1), "yes");
    EXPECT_EQ(scene.text_of(3.5), "3.5");  // as when a measurement is taken for yes or no
}

TEST(Rendering, AnSvgMapHasAShapeForEachPointAndExplainsItsHatching) {
    const auto run = fit(table_of(two_halves_csv(100)), halves_settings());
    const auto svg = [&](const MapView& view) {
        return ui::MapFigures({.run = run}, {}, {}).make({.map = view}, {}).encode(".svg", {});
    };
    const QByteArray points = svg({.as_surface = false, .fade = false});
    EXPECT_EQ(points.count("<circle") + points.count("<ellipse"), 100);
    EXPECT_FALSE(points.contains("No clear leader"));
    EXPECT_TRUE(svg({}).contains("No clear leader"));
}

}  // namespace
}  // namespace bsps::test
