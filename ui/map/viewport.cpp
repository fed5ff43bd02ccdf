#include "ui/map/viewport.h"

#include <QPaintEngine>

#include "core/cartography/paths.h"

namespace bsps::ui {
namespace {

constexpr double least_step = 0.25;

QPolygonF thinned(const Path& path, const Viewport& viewport) {
    QPolygonF placed;
    for (std::size_t i = 0; i < path.x.size(); ++i) {
        const QPointF point = viewport.to_screen(path.x[i], path.y[i]);
        const bool is_end = i == 0 || i + 1 == path.x.size();
        if (is_end || (point - placed.back()).manhattanLength() >= least_step) placed.append(point);
    }
    return placed;
}

}  // namespace

Viewport Viewport::fitting(const Extent& extent, const QRectF& area) {
    return {area,
            {(extent.west + extent.east) / 2, (extent.south + extent.north) / 2},
            std::max(std::min(area.width() / extent.width(), area.height() / extent.height()), 1e-300)};
}

Viewport Viewport::beside_legend(const Extent& extent, const QRectF& area, QSizeF legend) {
    Viewport port = fitting(extent, area);
    if (area.width() - extent.width() * port.scale >= 2 * legend.width()) return port;
    const QRectF beside = area.adjusted(std::min(legend.width(), 0.45 * area.width()), 0, 0, 0);
    const QRectF above = area.adjusted(0, 0, 0, -std::min(legend.height(), 0.9 * area.height()));
    port = std::max(fitting(extent, beside), fitting(extent, above),
                    [](const Viewport& a, const Viewport& b) { return a.scale < b.scale; });
    return {area, port.to_map(area.center()), port.scale};
}

Extent Viewport::visible() const {
    const QPointF low = to_map(area.bottomLeft());
    const QPointF high = to_map(area.topRight());
    return {low.x(), low.y(), high.x(), high.y()};
}

std::vector<QPolygonF> Viewport::rings(const std::vector<Path>& paths) const {
    const Extent extent = visible();
    std::vector<QPolygonF> placed;
    for (const Path& path : paths) {
        if (QPolygonF ring = thinned(ring_within(path, extent), *this); ring.size() > 2)
            placed.push_back(std::move(ring));
    }
    return placed;
}

std::vector<QPolygonF> Viewport::lines(const std::vector<Path>& paths) const {
    const Extent extent = visible();
    std::vector<Path> parts;
    for (const Path& path : paths) add_lines_within(path, extent, parts);
    std::vector<QPolygonF> placed;
    for (const Path& part : parts) {
        QPolygonF line = thinned(part, *this);
        if (line.size() > 2 || line.front() != line.back()) placed.push_back(std::move(line));
    }
    return placed;
}

QPainterPath Viewport::shape(const std::vector<Path>& paths) const {
    QPainterPath outline;
    for (const QPolygonF& ring : rings(paths)) {
        outline.addPolygon(ring);
        outline.closeSubpath();
    }
    return outline;
}

void Viewport::stroke(QPainter& painter, const std::vector<Path>& paths, const QPen& pen) const {
    painter.setPen(pen);
    painter.setBrush(Qt::NoBrush);
    for (const QPolygonF& line : lines(paths)) painter.drawPolyline(line);
    for (const Path& path : paths) {
        if (path.x.size() == 1 && area.contains(to_screen(path.x[0], path.y[0])))
            painter.drawEllipse(to_screen(path.x[0], path.y[0]), 1.5, 1.5);
    }
}

void Viewport::draw(QPainter& painter, const QImage& image, const Extent& extent) const {
    const QRectF whole = to_screen(extent);
    const QRectF shown = whole.intersected(area);
    if (image.isNull() || shown.isEmpty()) return;
    QTransform to_image = QTransform::fromScale(image.width() / whole.width(), image.height() / whole.height());
    const QRectF source = to_image.translate(-whole.left(), -whole.top()).mapRect(shown);
    if (painter.paintEngine()->type() != QPaintEngine::SVG) {
        painter.drawImage(shown, image, source);
        return;
    }
    // Qt's SVG would squeeze the whole image in.
    painter.drawImage(shown, image.copy(source.toRect()));
}

QImage Viewport::blank_layer(const QPainter& painter) const {
    const bool is_drawing = painter.paintEngine()->type() != QPaintEngine::Raster;  // which can be enlarged at will
    const double density = is_drawing ? 3 : std::clamp(painter.deviceTransform().m11(), 1.0, 6.0);
    QImage image((area.size() * density).toSize(), QImage::Format_ARGB32_Premultiplied);
    image.fill(0);
    return image;
}

}  // namespace bsps::ui
