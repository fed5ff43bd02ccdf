#include "ui/map/tiles.h"

#include <QBuffer>
#include <QImageReader>

#include <numbers>

#include "core/base/error.h"

namespace bsps::ui {
namespace {

constexpr int picture_side = 1400;
constexpr int lattice_step = 20;
constexpr std::size_t most_tiles = 48;
/// Of a source that has no coarser ones, which is never a server.
constexpr std::size_t most_coarsest_tiles = 2500;

/// Where each pixel of a grid lies on the square of Web Mercator, from 0 to 1. Only a lattice of them is projected.
class Warp {
public:
    Warp(const Grid& grid, const Crs& crs) : across_(grid.columns / lattice_step + 2) {
        for (std::size_t row = 0; row < grid.rows / lattice_step + 2; ++row) {
            for (std::size_t column = 0; column < across_; ++column) {
                x.push_back(grid.x(column * lattice_step));
                y.push_back(grid.y(row * lattice_step));
            }
        }
        Transform(crs, Crs::longitude_latitude()).apply(x, y);
        unwrap_longitudes(x);
        for (double& longitude : x) longitude = longitude / 360 + 0.5;
        for (double& latitude : y)
            latitude = 0.5 - std::asinh(std::tan(std::clamp(latitude, -85.0, 85.0) * std::numbers::pi / 180)) /
                                 (2 * std::numbers::pi);
    }

    QPointF at(int column, int row) const {
        const std::size_t corner = row / lattice_step * across_ + column / lattice_step;
        const double east = static_cast<double>(column % lattice_step) / lattice_step;
        const auto between = [&](const std::vector<double>& values) {
            return std::lerp(std::lerp(values[corner], values[corner + 1], east),
                             std::lerp(values[corner + across_], values[corner + across_ + 1], east),
                             static_cast<double>(row % lattice_step) / lattice_step);
        };
        return {between(x), between(y)};
    }

    std::vector<double> x;
    std::vector<double> y;

private:
    std::size_t across_;
};

QRect tiles_under(const Extent& world, int zoom) {
    const double count = std::exp2(zoom);
    return {QPoint(qFloor(world.west * count), qFloor(world.south * count)),
            QPoint(qFloor(world.east * count), qFloor(world.north * count))};
}

}  // namespace

QImage tile_image(QByteArray bytes) {
    QBuffer buffer(&bytes);
    QImageReader reader(&buffer);
    const bool plain = QByteArrayList{"png", "jpeg", "webp"}.contains(reader.format());
    return plain && reader.size().width() <= 1024 && reader.size().height() <= 1024
               ? reader.read().convertToFormat(QImage::Format_ARGB32)
               : QImage();
}

Picture tile_picture(const TileSource& source, const MapSpace& space, const Extent& extent) {
    if (!space.crs.on_earth) return {};
    const Grid grid = Grid::covering(extent, extent.longer_side() / picture_side);
    const Warp warp(grid, space.crs);
    const Extent world = Extent::of(warp.x, warp.y);
    if (!(world.longer_side() > 0)) return {};
    int zoom = std::clamp(qRound(std::log2(picture_side / 256.0 / world.longer_side())), source.least_zoom,
                          std::max(source.least_zoom, source.most_zoom));
    const auto needed = [&] {
        return static_cast<double>(tiles_under(world, zoom).width()) * tiles_under(world, zoom).height();
    };
    while (zoom > source.least_zoom && needed() > most_tiles) --zoom;
    if (needed() > most_coarsest_tiles) refuse("{} has only tiles of fine detail. Zoom in to see them.", source.name);
    const QRect block = tiles_under(world, zoom);
    const int count = 1 << zoom;
    std::vector<TileAddress> wanted;
    for (int row = block.top(); row <= block.bottom(); ++row) {
        for (int column = block.left(); column <= block.right(); ++column)
            wanted.push_back({zoom, (column % count + count) % count, row});
    }
    std::vector<QImage> tiles(wanted.size());
    const int largest_side = 2 * picture_side / std::max(block.width(), block.height()) + 1;
    source.read(wanted, [&](std::size_t k, const QImage& tile) {
        tiles[k] =
            tile.width() > largest_side
                ? tile.scaledToWidth(largest_side, Qt::SmoothTransformation).convertToFormat(QImage::Format_ARGB32)
                : tile;
    });
    if (std::ranges::all_of(tiles, &QImage::isNull)) return {};

    QImage image(grid.columns, grid.rows, QImage::Format_ARGB32);
    image.fill(0);
    for (int row = 0; row < image.height(); ++row) {
        for (int column = 0; column < image.width(); ++column) {
            const QPointF place = warp.at(column, row) * count - block.topLeft();
            if (!(place.x() >= 0 && place.y() >= 0 && place.x() < block.width() && place.y() < block.height()))
                continue;
            const QImage& tile = tiles[qFloor(place.y()) * block.width() + qFloor(place.x())];
            if (!tile.isNull())
                image.setPixel(column, row,
                               tile.pixel(qFloor(std::fmod(place.x(), 1) * tile.width()),
                                          qFloor(std::fmod(place.y(), 1) * tile.height())));
        }
    }
    return {image, grid.extent()};
}

}  // namespace bsps::ui
