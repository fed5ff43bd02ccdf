#include <QPainter>

#include "core/analysis/predict.h"
#include "core/base/text.h"
#include "core/settings/options.h"
#include "tests/support/support.h"
#include "ui/map/frame.h"
#include "ui/map/labels.h"
#include "ui/map/painter.h"
#include "ui/map/relief.h"
#include "ui/report/map_figures.h"
#include "ui/report/markup.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::test {
namespace {

/// With one built-in model, and a response of 100 times the share of the way east.
std::shared_ptr<const Run> run_over(const Extent& extent, const std::string& crs, const std::string& boundary = {}) {
    Random random(1);
    std::string csv = "x,y,v";
    for (int row = 0; row < 60; ++row) {
        const double share = random.uniform();
        csv += fmt::format("\n{},{},{}", std::lerp(extent.west, extent.east, share),
                           std::lerp(extent.south, extent.north, random.uniform()), 100 * share + 3 * random.normal());
    }
    const auto table = table_of(csv);
    std::vector<Given> options{
        {"response", "v"}, {"crs", crs}, {"model", "a=kriging"}, {"model", "b=idw"}, {"method", "vb"}};
    if (!boundary.empty()) options.push_back({"boundary", boundary});
    return fit(table, parse_options(options, table.get(), {}).settings);
}

QImage picture_of(const ui::Scene& scene, const ui::Viewport& viewport) {
    QImage image(viewport.area.size().toSize(), QImage::Format_RGB32);
    image.fill(Qt::white);
    QPainter painter(&image);
    ui::paint_scene(painter, scene, viewport, {}, ui::Theme::of(false), 1);
    painter.end();
    return image;
}

void expect_apart(const std::vector<QRectF>& boxes, const QRectF& within) {
    for (std::size_t k = 0; k < boxes.size(); ++k) {
        if (boxes[k].isEmpty()) continue;
        EXPECT_TRUE(within.adjusted(-0.01, -0.01, 0.01, 0.01).contains(boxes[k])) << k;
        const QRectF inner = boxes[k].adjusted(0.01, 0.01, -0.01, -0.01);
        for (std::size_t other = 0; other < k; ++other)
            EXPECT_FALSE(inner.intersects(boxes[other])) << k << " " << other;
    }
}

TEST(Figures, NothingOverlapsAtAnyExtentOrSize) {
    Random random(4);
    std::size_t labels = 0;
    for (int trial = 0; trial < 6; ++trial) {
        const double side = std::pow(10, 0.7 * trial - 2.2);
        const double west = 25 * random.uniform() - 5;
        const double south = 36 + 15 * random.uniform();
        const auto run = run_over({west, south, west + side * (0.5 + 2 * random.uniform()), south + side}, "EPSG:4326");
        ui::MapFigures maps({.run = run}, {}, {}, 20'000);
        const MapView view{.layer = LayerId::prediction, .threshold = 42, .contours = true, .samples = Samples::values};
        const ui::PanelLayout layout = maps.lay_out({{.map = view}}, {});
        const ui::PanelLayout weights = maps.lay_out({{.map = {.layer = LayerId::weights}}}, {});
        for (int size = 0; size < 8; ++size) {
            const double width = 270 + 800 * random.uniform();
            for (const ui::PanelLayout* each : {&layout, &weights}) {
                const std::optional<double> height =
                    size % 2 == 0 ? std::optional(each->least_height(width) + 400 * random.uniform()) : std::nullopt;
                const ui::PanelLayout::Places places = each->arrange(width, height);
                SCOPED_TRACE(fmt::format("trial {}, {} by {}, {} panels", trial, width, height.value_or(0),
                                         each->panels.size()));
                std::vector<QRectF> parts{places.locator, places.credit};
                for (const auto* boxes : {&places.frames, &places.headings, &places.legends})
                    parts.insert(parts.end(), boxes->begin(), boxes->end());
                expect_apart(parts, {0, 0, width, height.value_or(places.credit.bottom()) + 1});

                const auto viewport = ui::Viewport::fitting(each->extent, places.frames.front());
                std::vector<QRectF> texts;
                for (const ui::Label& label : ui::place_labels(*each->panels.front().scene, viewport, {}, 1))
                    texts.push_back(label.box);
                expect_apart(texts, viewport.area);
                labels += texts.size();
            }
        }
    }
    EXPECT_GT(labels, 1000);
}

TEST(Figures, NothingIsPaintedOutsideTheStudyAreaOrLeftOutWithinIt) {
    const auto run = run_over({0, 0, 300, 200}, "none",
                              "POLYGON((0 0,300 0,300 130,230 200,0 200,0 0),(120 80,180 80,180 130,120 130,120 80))");
    const auto depth_inside = [](QPointF at) {
        const double in_hole = std::min({at.x() - 120, 180 - at.x(), at.y() - 80, 130 - at.y()});
        return std::min(
            {at.x(), at.y(), 300 - at.x(), 200 - at.y(), (430 - at.x() - at.y()) / std::numbers::sqrt2, -in_hole});
    };
    ui::MapFigures maps({.run = run}, {}, {}, 40'000);
    const QRgb land = ui::GroundColours::of(ui::Theme::of(false)).land.rgb();
    Random random(5);
    for (const Classing classing : {Classing::round, Classing::smooth, Classing::quantile, Classing::smooth}) {
        const auto scene = maps.scene(
            {.layer = LayerId::prediction, .breaks = {classing}, .contours = true, .samples = Samples::none}, {});
        const Extent shown{-30 + 100 * random.uniform(), -30, 330, 230 - 80 * random.uniform()};
        const auto viewport = ui::Viewport::fitting(shown, QRect(0, 0, 300 + qRound(300 * random.uniform()), 350));
        const QImage image = picture_of(*scene, viewport);
        std::size_t wrong = 0;
        for (int pixel = 0; pixel < image.width() * image.height(); ++pixel) {
            const auto [y, x] = std::div(pixel, image.width());
            // The outline's own stroke, with its mitres, is this wide.
            const double depth = depth_inside(viewport.to_map({x + 0.5, y + 0.5})) * viewport.scale;
            if (std::abs(depth) > 1.5 && (image.pixel(x, y) == land) != (depth < 0)) ++wrong;
        }
        EXPECT_EQ(wrong, 0) << name_of(classing);
    }
}

TEST(Figures, TheLimitsLineLiesWhereThePredictionReachesIt) {
    const auto run = run_over({0, 0, 300, 200}, "none");
    const auto scene =
        ui::MapFigures({.run = run}, {}, {}, 40'000).scene({.layer = LayerId::prediction, .threshold = 42}, {});
    ASSERT_EQ(scene->shapes.isolines.size(), 1);
    std::string csv = "x,y";
    for (const Path& line : scene->shapes.isolines.front().lines) {
        for (std::size_t i = 1; i + 1 < line.x.size(); ++i) csv += fmt::format("\n{},{}", line.x[i], line.y[i]);
    }
    const std::vector<double> there = predict_table(*run, *table_of(csv)).results.predicted;
    ASSERT_GT(there.size(), 100);
    EXPECT_THAT(there, testing::Each(testing::DoubleNear(42, 0.4)));  // what it rises by over a cell

    ASSERT_EQ(scene->samples.size(), 60);
    for (const MapSample& sample : scene->samples) EXPECT_FLOAT_EQ(sample.shade, run->data->observed[sample.row]);
    EXPECT_EQ(scene->samples.front().text, readable(std::ranges::max(run->data->observed), 4));
}

TEST(Figures, HatchingLiesOnWhatIsInDoubtAndShowsInGrey) {
    ui::Scene scene;
    scene.space = std::make_shared<MapSpace>();
    scene.shapes.edge = {{{0, 100, 100, 0}, {0, 0, 100, 100}}};
    scene.shapes.doubt = {{{0, 50, 50, 0}, {0, 0, 100, 100}}};
    for (const Colour colour : {0xFFFFFFD9, 0xFF8073AC, 0xFF253494}) {
        scene.shapes.fills = {{colour, scene.shapes.edge}};
        const QImage image = picture_of(scene, ui::Viewport::fitting({0, 0, 100, 100}, {0, 0, 100, 100}));
        const auto contrast = [&](int from) {
            std::vector<int> greys;
            for (int x = from; x < from + 40; ++x) greys.push_back(qGray(image.pixel(x, 50)));
            return std::ranges::max(greys) - std::ranges::min(greys);
        };
        EXPECT_GT(contrast(5), 30) << colour;
        EXPECT_EQ(contrast(55), 0);
    }
}

TEST(Figures, DistrictsAreShapesThatFillTheStudyAreaAndMeetHalfWayBetweenTheirRows) {
    const auto run = run_over({0, 0, 300, 200}, "none", "POLYGON((0 0,300 0,300 200,0 200,0 0))");
    const MapSpace space = MapSpace::of(*run);
    AreaMeans means;
    means.areas.resize(2);
    for (std::size_t row = 0; row < space.x.size(); ++row) means.areas[space.x[row] < 150 ? 0 : 1].rows.push_back(row);
    means.areas[0].predicted = 25;
    means.areas[1].predicted = 75;
    const ui::Scene scene = ui::Scene::of_areas(*run, means, space, {}, {});
    ASSERT_EQ(scene.shapes.fills.size(), 2);
    const RingIndex west(scene.shapes.fills[0].rings);
    const RingIndex east(scene.shapes.fills[1].rings);
    Random random(6);
    for (int probe = 0; probe < 2000; ++probe) {
        const double x = 1 + 298 * random.uniform();
        const double y = 1 + 198 * random.uniform();
        const auto gap_to = [&](const Rows& rows) {
            double least = infinity;
            for (const std::size_t row : rows) least = std::min(least, std::hypot(space.x[row] - x, space.y[row] - y));
            return least;
        };
        const double lead = gap_to(means.areas[1].rows) - gap_to(means.areas[0].rows);
        if (std::abs(lead) < 2) continue;  // within two cells of the border
        EXPECT_EQ(west.contains(x, y), lead > 0) << x << " " << y;
        EXPECT_EQ(east.contains(x, y), lead < 0) << x << " " << y;
    }
    EXPECT_FALSE(west.contains(-1, 100));
}

TEST(Figures, AZoomedMapKeepsTheLabelsOfItsGrid) {
    const MapSpace space = MapSpace::of(*run_over({0, 40, 8, 46}, "EPSG:4326"));
    const ui::MapFrame frame =
        ui::MapFrame::of(space, ui::Viewport::fitting({0, 20'000, 9000, 29'000}, {0, 0, 600, 500}));
    EXPECT_GE(frame.left.size(), 2);
    EXPECT_GE(frame.bottom.size(), 2);
}

TEST(Figures, TheGridIsLabelledWhereItsLinesMeetTheFrame) {
    const MapSpace space = MapSpace::of(*run_over({177, -20, 183, -15}, "EPSG:4326"));
    const auto viewport = ui::Viewport::fitting(space.extent, {0, 0, 600, 500});
    const ui::MapFrame frame = ui::MapFrame::of(space, viewport);
    const auto degrees_at = [&](const std::vector<ui::MapFrame::Tick>& ticks, const QString& text) {
        const auto tick = std::ranges::find(ticks, text, &ui::MapFrame::Tick::text);
        QPointF at = tick == ticks.end() ? QPointF(missing, missing) : viewport.to_map(tick->at);
        Transform(space.crs, Crs::longitude_latitude()).apply({&at.rx(), 1}, {&at.ry(), 1});
        return at;
    };
    EXPECT_NEAR(degrees_at(frame.bottom, "178°E").x(), 178, 1e-3);
    EXPECT_NEAR(degrees_at(frame.bottom, "178°W").x(), -178, 1e-3);
    EXPECT_NEAR(degrees_at(frame.left, "18°S").y(), -18, 1e-3);
}

TEST(Figures, ReliefIsLitFromTheUpperLeft) {
    const Scratch folder;
    std::string hill = "ncols 60\nnrows 40\nxllcorner 0\nyllcorner 0\ncellsize 5\n";
    for (int cell = 0; cell < 2400; ++cell) {
        const auto [row, column] = std::div(cell, 60);
        hill += fmt::format("{} ", 500 - std::hypot(column - 30, row - 20));
    }
    const MapSpace space = MapSpace::of(*run_over({0, 0, 300, 200}, "none"));
    const auto [image, extent] = ui::shaded_relief(folder.write("hill.asc", hill), space, {});
    const auto viewport = ui::Viewport::fitting(extent, image.rect());
    EXPECT_EQ(image.pixelColor(viewport.to_screen(100, 150).toPoint()).rgb(), 0xFFFFFFFF);
    EXPECT_GT(image.pixelColor(viewport.to_screen(100, 150).toPoint()).alpha(), 20);
    EXPECT_EQ(image.pixelColor(viewport.to_screen(200, 50).toPoint()).rgb(), 0xFF000000);
    EXPECT_GT(image.pixelColor(viewport.to_screen(200, 50).toPoint()).alpha(), 20);
}

TEST(Figures, OnPaperAQuestionStaysWithItsAnswer) {
    ui::Markup page(true);
    for (std::size_t k = 0; k < 60; ++k)
        page.finding({"Question?", join(std::vector<std::string>(10 + 7 * (k % 9), "answer"), " ")});
    const Scratch folder;
    folder.write("findings.pdf", page.encode("Findings").toStdString());
    ASSERT_GE(page.pages(), 5);
    for (int number = 1; number <= page.pages(); ++number) {
        const std::string text = folder.must(fmt::format("pdftotext -f {0} -l {0} findings.pdf -", number));
        EXPECT_LT(text.find("Question?"), text.find("answer")) << number;
    }
}

TEST(Figures, ALabelDoesNotBreakBetweenANumberAndItsUnit) {
    EXPECT_EQ(ui::with_units_tied("It weighs 35,000 t, on 1.4 ha.").toStdString(),
              "It weighs 35,000\u00A0t, on 1.4\u00A0ha.");
}

TEST(Figures, ARocCurveIsSquareInAnyRoom) {
    const ui::ChartInput input{.run = fit(table_of(two_halves_csv(200, families::binary())), halves_settings())};
    QCustomPlot plot;
    ui::draw_chart(plot, *ui::find_chart("roc", input), input);
    for (const QSize size : {QSize(700, 300), QSize(300, 500)}) {
        plot.resize(size);
        plot.setViewport({{}, size});
        plot.replot();
        EXPECT_EQ(plot.axisRect()->width(), plot.axisRect()->height());
        EXPECT_GT(plot.axisRect()->width(), 200);
    }
    ui::draw_chart(plot, *ui::find_chart("cutoff", input), input);
    plot.replot();
    EXPECT_EQ(plot.axisRect()->width(), plot.axisRect()->height());
    ui::draw_chart(plot, *ui::find_chart("reliability", input), input);
    plot.replot();
    EXPECT_GT(plot.axisRect()->height(), plot.axisRect()->width());
}

}  // namespace
}  // namespace bsps::test
