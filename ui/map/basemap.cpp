#include "ui/map/basemap.h"

#include <QImage>
#include <QPointF>
#include <QPolygonF>
#include <QRgb>

#include "core/io/raster_reader.h"
#include "core/io/shapes.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/resources.h"

namespace bsps::ui {
namespace {

/// The bundled outlines are generalised to a few kilometres, and would mislead on a smaller map.
constexpr double smallest_outlined_metres = 100'000;

/// Breaks a path where it leaves `keep`, so that no line jumps across the map at the edge of a projection.
void add_paths(const Shapes& shapes, const MapSpace& space, const Extent& keep, double longest_step,
               std::vector<QPolygonF>& lines) {
    const Transform transform(shapes.crs, space.crs);
    for (Path path : shapes.paths) {
        transform.apply(path.x, path.y);
        bool broken = true;
        for (std::size_t i = 0; i < path.x.size(); ++i) {
            const QPointF point(path.x[i], path.y[i]);
            const bool kept = keep.contains(point.x(), point.y());
            if (kept && (broken || (point - lines.back().back()).manhattanLength() > longest_step))
                lines.emplace_back();
            if (kept) lines.back().append(point);
            broken = !kept;
        }
    }
}

Basemap::Picture warp(const std::string& path, const MapSpace& space) {
    const RasterSource raster(path);
    const auto [source, pixels] = raster.picture(2048);
    const Extent extent = space.extent.grown(space.extent.longer_side() / 2);
    const Grid grid = Grid::covering(extent, extent.longer_side() / 1400);
    std::vector<double> x;
    std::vector<double> y;
    grid.centres(grid.whole(), x, y);
    Transform(space.crs, raster.crs().on_earth ? raster.crs() : space.data_crs).apply(x, y);
    QImage image(grid.columns, grid.rows, QImage::Format_ARGB32);
    image.fill(0);
    auto* target = reinterpret_cast<QRgb*>(image.bits());
    for (std::size_t i = 0; i < x.size(); ++i) {
        const double column = (x[i] - source.west) / source.cell_width;
        const double row = (source.north - y[i]) / source.cell_height;
        if (column >= 0 && column < source.columns && row >= 0 && row < source.rows)
            target[i] = pixels[static_cast<std::size_t>(row) * source.columns + static_cast<std::size_t>(column)];
    }
    return {image, grid.extent()};
}

}  // namespace

Basemap Basemap::load(const MapSpace& space, const std::vector<std::string>& overlays, const Job& job) {
    Basemap map;
    const double size = space.extent.longer_side();
    const auto attempt = [&](const std::function<void()>& step) {
        job.check();
        try {
            step();
        } catch (const InputError& error) {
            map.problems.append(for_window(error.what()));
        }
    };
    if (size * space.metres_per_unit > smallest_outlined_metres) {
        attempt([&] {
            static const Shapes world = read_shapes(bundled_file("outlines.zip").toStdString());
            add_paths(world, space, space.extent.grown(3 * size), 2e6 / space.metres_per_unit, map.outlines);
        });
    }
    for (const std::string& path : overlays) {
        attempt([&] {
            if (is_raster_file(path)) {
                map.pictures.push_back(warp(path, space));
                return;
            }
            Shapes shapes = read_shapes(path);
            if (!shapes.crs.on_earth) shapes.crs = space.data_crs;
            add_paths(shapes, space, space.extent.grown(100 * size), infinity, map.overlays);
        });
    }
    return map;
}

}  // namespace bsps::ui
