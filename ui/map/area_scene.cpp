#include <QPainter>
#include <QPainterPath>

#include "core/base/parallel.h"
#include "core/project/wording.h"
#include "ui/base/text.h"
#include "ui/map/scene.h"

namespace bsps::ui {
namespace {

constexpr double cells_across = 1000;
constexpr auto nowhere = static_cast<float>(missing);

void fill_from_polygons(Scene& scene, const AreaMeans& means, const MapSpace& space) {
    std::vector<QPainterPath> shapes;
    Extent extent;
    for (const AreaMeans::Area& area : means.areas) {
        QPainterPath& shape = shapes.emplace_back();
        for (const Path& ring : lines_of({.crs = space.data_crs, .paths = area.outline}, space)) {
            scene.borders.push_back(ring);
            shape.moveTo(ring.x.front(), ring.y.front());
            for (std::size_t i = 0; i < ring.x.size(); ++i) {
                shape.lineTo(ring.x[i], ring.y[i]);
                extent.include(ring.x[i], ring.y[i]);
            }
        }
    }
    if (!(extent.longer_side() > 0)) return;
    const Extent around = space.extent.grown(space.extent.longer_side() / 2);
    extent = extent.overlap(around);
    if (extent.empty()) return;
    scene.grid = Grid::covering(extent, extent.longer_side() / cells_across);
    QImage numbers(scene.grid.columns, scene.grid.rows, QImage::Format_RGB32);
    numbers.fill(Qt::black);
    QPainter painter(&numbers);
    painter.scale(1 / scene.grid.cell_width, -1 / scene.grid.cell_height);
    painter.translate(-scene.grid.west, -scene.grid.north);
    for (std::size_t k = 0; k < shapes.size(); ++k) painter.fillPath(shapes[k], QColor::fromRgb(k + 1));
    painter.end();
    for (const QRgb pixel : std::span(reinterpret_cast<const QRgb*>(numbers.constBits()), scene.grid.whole().size()))
        scene.cell_values.push_back((pixel & RGB_MASK) == 0 ? nowhere : (pixel & RGB_MASK) - 1);
}

void fill_from_rows(Scene& scene, const AreaMeans& means, const MapSpace& space, const Job& job) {
    std::vector<float> area_of(space.x.size(), nowhere);
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        for (const std::size_t row : means.areas[k].rows) area_of[row] = k;
    }
    const double side = space.extent.longer_side();
    const double radius = side * std::clamp(0.8 / std::sqrt(space.x.size()), 0.003, 0.04);
    const Grid grid = scene.grid = Grid::covering(space.extent, side / cells_across);
    scene.cell_values.assign(grid.whole().size(), nowhere);
    parallel_each(grid.rows, [&](std::size_t line) {
        job.check();
        for (std::size_t column = 0; column < grid.columns; ++column) {
            if (const std::optional<std::size_t> row = space.nearest(grid.x(column), grid.y(line), radius))
                scene.cell_values[line * grid.columns + column] = area_of[*row];
        }
    });
}

/// At the area's own cell that is nearest to its centre, so that a crescent's name does not lie on its neighbour.
std::vector<Place> names_of(const Scene& scene, const AreaMeans& means, const Settings& settings) {
    std::vector<std::vector<QPointF>> cells(means.areas.size());
    for (std::size_t i = 0; i < scene.cell_values.size(); ++i) {
        if (!std::isnan(scene.cell_values[i]))
            cells[qRound(scene.cell_values[i])].emplace_back(scene.grid.x(i % scene.grid.columns),
                                                             scene.grid.y(i / scene.grid.columns));
    }
    std::vector<Place> names;
    for (std::size_t k = 0; k < cells.size(); ++k) {
        if (cells[k].empty()) continue;
        const QPointF centre = std::accumulate(cells[k].begin(), cells[k].end(), QPointF()) / cells[k].size();
        const QPointF at =
            std::ranges::min(cells[k], {}, [&](QPointF cell) { return (cell - centre).manhattanLength(); });
        names.push_back({Place::Kind::area, prose_name(settings, means.areas[k].name), at.x(), at.y(),
                         std::sqrt(cells[k].size()) * scene.grid.cell_width});
    }
    std::ranges::stable_sort(names, std::greater(), &Place::span);
    return names;
}

}  // namespace

Scene Scene::of_areas(const Run& run, const AreaMeans& means, const MapSpace& space, const MapView& view,
                      const Job& job) {
    Scene scene;
    std::vector<float> predicted;
    for (const AreaMeans::Area& area : means.areas) {
        predicted.push_back(area.predicted);
        scene.area_texts.append(
            qs(say("{}: {} ({} to {})", prose_name(run.settings, area.name), value_text(run, area.predicted),
                   value_text(run, area.lower), value_text(run, area.upper))));
    }
    MapView colouring = view;
    colouring.layer = LayerId::prediction;
    scene.legend = make_legend(run, colouring, predicted);
    scene.legend.caption = means.range.dated(scene.legend.caption);
    const bool outlined = !means.areas.empty() && !means.areas.front().outline.empty();
    outlined ? fill_from_polygons(scene, means, space) : fill_from_rows(scene, means, space, job);
    scene.names = names_of(scene, means, run.settings);

    const std::vector<float>& cells = scene.cell_values;
    const std::size_t across = scene.grid.columns;
    scene.surface = QImage(across, scene.grid.rows, QImage::Format_ARGB32_Premultiplied);
    scene.surface.fill(0);
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (std::isnan(cells[i])) continue;
        const auto differs = [&](std::size_t other) {
            return other < cells.size() && std::abs(cells[other] - cells[i]) > 0;
        };
        const bool border = !outlined && std::ranges::any_of(std::array{i - 1, i + 1, i - across, i + across}, differs);
        scene.surface.setPixel(i % across, i / across,
                               border ? 0xFFFFFFFF : scene.legend.colour(predicted[qRound(cells[i])]));
    }
    return scene;
}

}  // namespace bsps::ui
