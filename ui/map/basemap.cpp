#include "ui/map/basemap.h"

#include <QFile>
#include <QImage>
#include <QRgb>

#include "core/io/files.h"
#include "core/io/raster/raster_reader.h"
#include "core/io/raster/tile_store.h"
#include "core/io/vector/shapes.h"
#include "ui/map/relief.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

Picture warp(const std::string& path, const MapSpace& space) {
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

bool holds_tiles(const std::string& path) {
    return extension_of(path) == ".mbtiles";
}

void read_stored_tiles(const TileStore& store, const std::string& path, const std::vector<TileAddress>& wanted,
                       const TileSink& take) {
    bool has_tiles = false;
    bool has_pictures = false;
    for (std::size_t k = 0; k < wanted.size(); ++k) {
        const std::string bytes = store.tile(wanted[k].zoom, wanted[k].column, wanted[k].row);
        has_tiles = has_tiles || !bytes.empty();
        const QImage tile = tile_image(QByteArray::fromStdString(bytes));
        if (tile.isNull()) continue;
        has_pictures = true;
        take(k, tile);
    }
    if (has_tiles && !has_pictures)
        refuse("The tiles of {} are in a format that cannot be shown. Convert them to PNG or JPEG.", path);
}

/// A layer that cannot be read should not cost the others.
void attempt(Basemap& map, const Job& job, const std::function<void()>& step) {
    job.check();
    try {
        step();
    } catch (const InputError& error) {
        map.problems.append(for_window(error.what()));
    }
}

void add_tiles(Basemap& map, Picture picture, const QString& credit) {
    if (picture.image.isNull()) return;
    map.tiles.push_back(std::move(picture));
    if (!credit.isEmpty()) map.credits.append(credit);
}

}  // namespace

bool Backdrop::has_tiles() const {
    return !web.address.isEmpty() || std::ranges::any_of(overlays, holds_tiles);
}

Basemap Basemap::load(const MapSpace& space, const Backdrop& backdrop, const Job& job) {
    Basemap map;
    attempt(map, job, [&] { map.surroundings = std::make_shared<Surroundings>(Surroundings::of(space)); });
    attempt(map, job, [&] { map.locator = LocatorMap::of(space, space.extent); });
    if (!backdrop.relief.empty()) attempt(map, job, [&] { map.relief = shaded_relief(backdrop.relief, space, job); });
    for (const std::string& path : backdrop.overlays) {
        if (holds_tiles(path)) continue;
        attempt(map, job, [&] {
            if (QFile::exists(qs(path)) && is_raster_file(path)) {
                map.pictures.push_back(warp(path, space));
                return;
            }
            Shapes shapes = shapes_at(path, backdrop.kept);
            if (!shapes.crs.on_earth) shapes.crs = space.data_crs;
            std::ranges::move(lines_of(shapes, space), std::back_inserter(map.overlays));
        });
    }
    return map;
}

Basemap Basemap::with_tiles(const MapSpace& space, const Backdrop& backdrop, const Extent& view, const Job& job) const {
    Basemap map{.surroundings = surroundings, .overlays = overlays, .pictures = pictures, .relief = relief};
    if (!backdrop.web.address.isEmpty()) {
        QString problem;
        const TileSource server{.read = [&](const std::vector<TileAddress>& wanted, const TileSink& take) {
            problem = backdrop.web.read(wanted, take, job);
        }};
        add_tiles(map, tile_picture(server, space, view), backdrop.web.credit);
        if (problem.isEmpty() && map.tiles.empty()) problem = tr("The web basemap has no tiles for this map.");
        if (!problem.isEmpty()) map.problems.append(problem);
    }
    for (const std::string& path : backdrop.overlays) {
        if (!holds_tiles(path)) continue;
        attempt(map, job, [&] {
            const TileStore store(path);
            const auto read = [&](const std::vector<TileAddress>& wanted, const TileSink& take) {
                read_stored_tiles(store, path, wanted, take);
            };
            add_tiles(map, tile_picture({store.least_zoom(), store.most_zoom(), read, path}, space, view),
                      qs(store.credit()).remove(QRegularExpression("<[^>]*>")).replace("&copy;", "©"));
        });
    }
    return map;
}

QString Basemap::credit() const {
    QStringList all = credits;
    const Ground& ground = surroundings->ground;
    if (!ground.coasts.empty() || locator) all.append("GSHHG");
    if (!surroundings->places.empty() && tiles.empty()) all.append("GeoNames");
    if ((!ground.rivers.empty() || !ground.countries.empty()) && tiles.empty()) all.append("Natural Earth");
    return all.join(" · ");
}

}  // namespace bsps::ui
