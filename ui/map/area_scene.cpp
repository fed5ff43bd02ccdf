#include <QPainter>
#include <QPainterPath>

#include "core/base/parallel.h"
#include "core/project/wording.h"
#include "core/spatial/point_index.h"
#include "ui/base/text.h"
#include "ui/map/scene.h"

namespace bsps::ui {
namespace {

constexpr double cells_across = 700;
constexpr auto nowhere = static_cast<float>(missing);

/// The rings of each area, on the map.
using AreaRings = std::vector<std::vector<Path>>;

void number_cells_within(const AreaRings& areas, const MapSpace& space, Scene& scene) {
    std::vector<QPainterPath> shapes;
    Extent extent;
    for (const std::vector<Path>& rings : areas) {
        QPainterPath& shape = shapes.emplace_back();
        for (const Path& ring : rings) {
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

/// Each cell of the run's footprint goes to the area of the nearest row that has one.
void number_cells_by_rows(const AreaMeans& means, const MapSpace& space, const MapView& view, Scene& scene,
                          const Job& job) {
    std::vector<Point> places;
    std::vector<float> area_of;
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        for (const std::size_t row : means.areas[k].rows) {
            if (std::isnan(space.x[row] + space.y[row])) continue;
            places.push_back({space.x[row], space.y[row], 0});
            area_of.push_back(k);
        }
    }
    if (places.empty()) return;
    const PointIndex index(places);
    const Extent& extent = space.footprint->extent();
    const Grid grid = scene.grid = Grid::covering(extent, extent.longer_side() / cells_across);
    scene.cell_values.assign(grid.whole().size(), nowhere);
    parallel_each(grid.rows, [&](std::size_t line) {
        job.check();
        for (std::size_t column = 0; column < grid.columns; ++column) {
            const Point centre{grid.x(column), grid.y(line), 0};
            if (space.footprint->contains(centre[0], centre[1], {.clip = view.clip}))
                scene.cell_values[line * grid.columns + column] = area_of[index.closest(centre).first];
        }
    });
}

std::vector<Rows> cells_of_areas(const Scene& scene, std::size_t areas) {
    std::vector<Rows> cells(areas);
    for (std::size_t cell = 0; cell < scene.cell_values.size(); ++cell) {
        if (!std::isnan(scene.cell_values[cell])) cells[qRound(scene.cell_values[cell])].push_back(cell);
    }
    return cells;
}

/// The contour at one half of the cells' blurred indicator, which does not follow their stairs. `cells` are in order.
std::vector<Path> rings_around(const Rows& cells, const Grid& grid) {
    if (cells.empty()) return {};
    constexpr std::size_t margin = 3;
    const auto column_of = [&](std::size_t cell) { return cell % grid.columns; };
    const std::size_t left = column_of(std::ranges::min(cells, {}, column_of));
    const std::size_t top = cells.front() / grid.columns;
    Grid own = grid;
    own.west += (1.0 * left - margin) * grid.cell_width;
    own.north -= (1.0 * top - margin) * grid.cell_height;
    own.columns = column_of(std::ranges::max(cells, {}, column_of)) - left + 1 + 2 * margin;
    own.rows = cells.back() / grid.columns - top + 1 + 2 * margin;
    std::vector<float> is_in(own.whole().size());
    for (const std::size_t cell : cells)
        is_in[(cell / grid.columns - top + margin) * own.columns + column_of(cell) - left + margin] = 1;
    const std::vector<float> blurred = smoothed(own, smoothed(own, is_in));
    const SurfaceEdge half_way;
    std::vector<Path> rings = contour_at({own, blurred, half_way}, 0.5).rings;
    // The blur would wipe out an area of a few cells.
    return rings.empty() ? contour_at({own, is_in, half_way}, 0.5).rings : rings;
}

/// At the area's own cell that is nearest to its centre, so that a crescent's name does not lie on its neighbour.
Place name_among(const Rows& cells, const Grid& grid, const std::string& name) {
    std::vector<QPointF> centres;
    centres.reserve(cells.size());
    for (const std::size_t cell : cells) centres.emplace_back(grid.x(cell % grid.columns), grid.y(cell / grid.columns));
    const QPointF middle = std::accumulate(centres.begin(), centres.end(), QPointF()) / centres.size();
    const QPointF at = std::ranges::min(centres, {}, [&](QPointF own) { return (own - middle).manhattanLength(); });
    return {Place::Kind::area, name, at.x(), at.y(), std::sqrt(cells.size()) * grid.cell_width};
}

}  // namespace

Scene Scene::of_areas(const Run& run, const AreaMeans& means, const MapSpace& space, const MapView& view,
                      const Job& job) {
    Scene scene;
    scene.has_locator = view.locator;
    std::vector<float> predicted;
    for (const AreaMeans::Area& area : means.areas) {
        predicted.push_back(area.predicted);
        const double width = area.upper - area.lower;
        scene.area_texts.append(
            qs(say("{}: {} ({} to {})", prose_name(run.settings, area.name), value_text(run, area.predicted, width),
                   value_text(run, area.lower, width), value_text(run, area.upper, width))));
    }
    MapView colouring = view;
    colouring.layer = LayerId::prediction;
    scene.legend = make_legend(run, colouring, predicted);
    scene.legend.caption = means.range.dated(scene.legend.caption);

    const bool is_outlined = !means.areas.empty() && !means.areas.front().outline.empty();
    AreaRings rings;
    for (const AreaMeans::Area& area : means.areas)
        rings.push_back(is_outlined ? lines_of({.crs = space.data_crs, .paths = area.outline}, space)
                                    : std::vector<Path>());
    is_outlined ? number_cells_within(rings, space, scene) : number_cells_by_rows(means, space, view, scene, job);
    const std::vector<Rows> cells = cells_of_areas(scene, means.areas.size());
    const double least = quantile({predicted.begin(), predicted.end()}, 0);
    const double most = quantile({predicted.begin(), predicted.end()}, 1);
    std::vector<Place> extremes;
    scene.shapes.are_fills_nested = false;
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        job.check();
        if (!is_outlined) rings[k] = rings_around(cells[k], scene.grid);
        // The caption names the highest and the lowest, so they are labelled first.
        std::vector<Place>& names = predicted[k] == least || predicted[k] == most ? extremes : scene.names;
        if (!cells[k].empty())
            names.push_back(name_among(cells[k], scene.grid, prose_name(run.settings, means.areas[k].name)));
        std::ranges::copy(rings[k], std::back_inserter(scene.borders));
        if (!std::isnan(predicted[k]))
            scene.shapes.fills.push_back({scene.legend.colour(predicted[k]), std::move(rings[k])});
    }
    std::ranges::stable_sort(scene.names, std::greater(), &Place::span);
    scene.names.insert(scene.names.begin(), extremes.begin(), extremes.end());
    return scene;
}

}  // namespace bsps::ui
