#include "ui/map/painter.h"
#include "ui/map/labels.h"

#include <QColor>
#include <QImage>
#include <QPaintEngine>
#include <QPainter>
#include <QPen>
#include <QPoint>
#include <QPointF>
#include <QPolygonF>
#include <QRect>
#include <QRectF>
#include <QRgb>
#include <Qt>
#include <QtMath>

namespace bsps::ui {
namespace {

/// Beyond this many points in view, circles are too slow and too small to matter.
constexpr std::size_t most_circles = 8'000;

bool is_faint(Colour colour) {
    return colour >> 24U == 0;
}

void paint_lines(QPainter& painter, const std::vector<QPolygonF>& lines, const Viewport& viewport,
                 const QColor& colour) {
    painter.setPen(QPen(colour, 1));
    painter.setBrush(Qt::NoBrush);
    QPolygonF placed;
    for (const QPolygonF& line : lines) {
        placed.clear();
        for (const QPointF& point : line) placed.append(viewport.to_screen(point.x(), point.y()));
        if (!placed.boundingRect().adjusted(-2, -2, 2, 2).intersects(viewport.area)) continue;
        placed.size() == 1 ? painter.drawEllipse(placed.front(), 1.5, 1.5) : painter.drawPolyline(placed);
    }
}

void paint_rings(QPainter& painter, const std::vector<Path>& rings, const Viewport& viewport, const QColor& colour) {
    painter.setPen(QPen(colour, 1));
    QPolygonF placed;
    for (const Path& ring : rings) {
        placed.clear();
        for (std::size_t i = 0; i < ring.x.size(); ++i) placed.append(viewport.to_screen(ring.x[i], ring.y[i]));
        painter.drawPolyline(placed);
    }
}

/// Stamps discs straight into a picture at the device's resolution.
template <class ColourOf>
void stamp_points(QPainter& painter, const Scene& scene, const Viewport& viewport, const std::vector<std::size_t>& rows,
                  double radius, const ColourOf& colour, const Job& job) {
    const bool drawing = painter.paintEngine()->type() != QPaintEngine::Raster;  // which can be enlarged at will
    const double density = drawing ? 3 : std::clamp(painter.deviceTransform().m11(), 1.0, 6.0);
    QImage image((viewport.area.size() * density).toSize(), QImage::Format_ARGB32_Premultiplied);
    if (image.isNull()) return;
    image.fill(0);
    const int reach = static_cast<int>(radius * density);
    std::vector<QPoint> disc;
    for (int dy = -reach; dy <= reach; ++dy) {
        for (int dx = -reach; dx <= reach; ++dx) {
            if (dx * dx + dy * dy <= square(radius * density) + 0.5) disc.emplace_back(dx, dy);
        }
    }
    auto* pixels = reinterpret_cast<QRgb*>(image.bits());
    const QRect bounds = image.rect();
    for (std::size_t k = 0; k < rows.size(); ++k) {
        if (k % 65536 == 0) job.check();
        const QPointF place =
            (viewport.to_screen(scene.space->x[rows[k]], scene.space->y[rows[k]]) - viewport.area.topLeft()) * density;
        const QPoint centre(qFloor(place.x()), qFloor(place.y()));
        for (const QPoint& offset : disc) {
            if (const QPoint pixel = centre + offset; bounds.contains(pixel))
                pixels[pixel.y() * bounds.width() + pixel.x()] = colour(rows[k]) | 0xFF000000U;
        }
    }
    painter.drawImage(viewport.area, image);
}

std::vector<std::size_t> in_view(const Scene& scene, const Viewport& viewport, std::vector<std::size_t> rows) {
    const Extent extent = viewport.visible().grown(8 / viewport.scale);
    std::erase_if(rows, [&](std::size_t row) {
        return row >= scene.space->x.size() || !extent.contains(scene.space->x[row], scene.space->y[row]);
    });
    return rows;
}

/// Smaller as more points share the picture.
double point_radius(const Viewport& viewport, std::size_t count) {
    return std::clamp(0.26 * std::sqrt(viewport.area.width() * viewport.area.height() / (count + 1)),
                      count < 60'000 ? 1.4 : 0.7, std::max(2.5, viewport.area.height() / 90));
}

void paint_points(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme, const Job& job) {
    std::vector<std::size_t> visible =
        in_view(scene, viewport, scene.shown && !scene.colours.empty() ? *scene.shown : indices(scene.colours.size()));
    // A category that most rows have goes underneath, where it cannot hide the rare ones.
    const auto& categories = scene.legend.categories;
    if (const auto most = std::ranges::max_element(categories, {}, &Legend::Category::share);
        most != categories.end() && most->share > 0.7)
        std::ranges::stable_partition(visible,
                                      [&](std::size_t row) { return scene.values[row] == most - categories.begin(); });
    // A rim keeps the palest or darkest colour of a ramp from vanishing into the page.
    QColor rim = theme.text;
    rim.setAlpha(70);
    const Colour stamped_rim = mix(theme.card.rgb(), theme.text.rgb(), rim.alphaF());
    const bool rimmed = categories.empty();
    for (const bool faint : {true, false}) {
        std::vector<std::size_t> rows = visible;
        std::erase_if(rows, [&](std::size_t row) { return is_faint(scene.colours[row]) != faint; });
        const double radius =
            faint ? 0.6 * point_radius(viewport, visible.size()) : point_radius(viewport, rows.size());
        if (rows.size() > most_circles) {
            if (rimmed && !faint)
                stamp_points(
                    painter, scene, viewport, rows, radius + 0.7, [&](std::size_t) { return stamped_rim; }, job);
            stamp_points(
                painter, scene, viewport, rows, radius, [&](std::size_t row) { return scene.colours[row]; }, job);
            continue;
        }
        painter.setPen(faint || (radius < 2 && !rimmed) ? QPen(Qt::NoPen) : QPen(rim, 0.6));
        for (const std::size_t row : rows) {
            painter.setBrush(colour_of(scene.colours[row]));
            painter.drawEllipse(viewport.to_screen(scene.space->x[row], scene.space->y[row]), radius, radius);
        }
    }
}

void paint_selection(QPainter& painter, const Scene& scene, const Viewport& viewport,
                     std::span<const std::size_t> selection, const Theme& theme, const Job& job) {
    std::vector<std::size_t> rows = in_view(scene, viewport, {selection.begin(), selection.end()});
    // A station is marked once, however many dates it has.
    const auto place_of = [&](std::size_t row) { return std::pair(scene.space->x[row], scene.space->y[row]); };
    if (scene.shown) {
        std::ranges::sort(rows, {}, place_of);
        rows.erase(std::ranges::unique(rows, {}, place_of).begin(), rows.end());
    }
    if (rows.size() > 40) {
        painter.setOpacity(0.6);
        stamp_points(
            painter, scene, viewport, rows, 0.5 * point_radius(viewport, scene.values.size()),
            [&](std::size_t) { return theme.text.rgb(); }, job);
        painter.setOpacity(1);
        return;
    }
    const double radius = std::clamp(viewport.area.height() / 60, 3.5, 8.0) * (rows.size() == 1 ? 1 : 0.6);
    painter.setBrush(Qt::NoBrush);
    for (const auto& [colour, width] : {std::pair{theme.card, 4.0}, {theme.text, 2.0}}) {
        painter.setPen(QPen(colour, width));
        for (const std::size_t row : rows)
            painter.drawEllipse(viewport.to_screen(scene.space->x[row], scene.space->y[row]), radius, radius);
    }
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

void paint_scene(QPainter& painter, const Scene& scene, const Viewport& viewport,
                 std::span<const std::size_t> selection, const Theme& theme, double zoom, const Job& job) {
    painter.save();
    painter.setClipRect(viewport.area);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    const Basemap none;
    const Basemap& basemap = scene.basemap ? *scene.basemap : none;
    for (const std::vector<Picture>* pictures : {&basemap.tiles, &basemap.pictures}) {
        for (const Picture& picture : *pictures) painter.drawImage(viewport.to_screen(picture.extent), picture.image);
    }
    if (!scene.surface.isNull()) {
        painter.setOpacity(basemap.pictures.empty() && basemap.tiles.empty() ? 1 : 0.75);
        painter.drawImage(viewport.to_screen(scene.grid.extent()), scene.surface);
        painter.setOpacity(1);
    }
    QColor outline = theme.text;
    outline.setAlpha(90);  // translucent, so that it shows on any colour
    if (basemap.tiles.empty()) {
        paint_lines(painter, basemap.surroundings->rivers, viewport, QColor(86, 160, 220, 190));
        paint_lines(painter, basemap.surroundings->outlines, viewport, outline);
    }
    paint_lines(painter, scene.borders, viewport, theme.muted);
    paint_rings(painter, scene.space->outline, viewport, theme.text);
    paint_points(painter, scene, viewport, theme, job);
    paint_lines(painter, basemap.overlays, viewport, theme.text);
    paint_selection(painter, scene, viewport, selection, theme, job);
    if (zoom > 0)
        paint_labels(painter, place_labels(scene, viewport, furniture_boxes(scene, viewport, zoom), zoom), viewport,
                     theme, zoom);
    painter.restore();
}

}  // namespace bsps::ui
