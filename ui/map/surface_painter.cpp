#include "ui/map/surface_painter.h"

#include <QtMath>

#include <map>

namespace bsps::ui {
namespace {

/// Between dark lines, measured along the horizontal.
constexpr double hatch_spacing = 10;

/// Empty cells take a neighbour's colour, so that the picture reaches an edge that runs through them.
QImage bled(const QImage& image) {
    QImage wider = image;
    QPainter painter(&wider);
    painter.setCompositionMode(QPainter::CompositionMode_DestinationOver);
    for (const int reach : {1, 2}) {
        for (const QPoint step : {QPoint(1, 0), {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {1, -1}, {-1, 1}, {-1, -1}})
            painter.drawImage(reach * step, image);
    }
    painter.end();
    return wider;
}

void paint_picture(QPainter& painter, const Scene& scene, const Viewport& viewport) {
    QImage layer = viewport.blank_layer(painter);
    if (layer.isNull()) return;
    const Viewport own{layer.rect(), viewport.centre, viewport.scale * layer.width() / viewport.area.width()};
    QPainter on_layer(&layer);
    on_layer.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    own.draw(on_layer, bled(scene.surface), scene.grid.extent());
    QPainterPath outside = own.shape(scene.shapes.edge);
    outside.addRect(own.area.adjusted(-2, -2, 2, 2));
    on_layer.setCompositionMode(QPainter::CompositionMode_DestinationOut);
    on_layer.fillPath(outside, Qt::black);
    on_layer.end();
    painter.drawImage(viewport.area, layer);
}

}  // namespace

void paint_surface(QPainter& painter, const Scene& scene, const Viewport& viewport, double opacity, const Job& job) {
    const std::vector<SurfaceShapes::Fill>& fills = scene.shapes.fills;
    painter.setOpacity(opacity);
    if (fills.empty() && !scene.shapes.edge.empty()) paint_picture(painter, scene, viewport);
    for (std::size_t k = 0; k < fills.size(); ++k) {
        job.check();
        QPainterPath shape = viewport.shape(fills[k].rings);
        // A class would show through those above it.
        if (opacity < 1 && scene.shapes.are_fills_nested && k + 1 < fills.size())
            shape.addPath(viewport.shape(fills[k + 1].rings));
        painter.fillPath(shape, colour_of(fills[k].colour));
    }
    // A category's bold colour says more than hatching can take back.
    if (!scene.legend.categories.empty())
        painter.fillPath(viewport.shape(scene.shapes.doubt), QColor(255, 255, 255, 175));
    painter.setOpacity(1);
}

void paint_hatching(QPainter& painter, const std::vector<QPolygonF>& rings, double zoom) {
    // Line k is where x + y is k times the step. The even ones are dark.
    const double step = hatch_spacing * zoom / 2;
    std::map<int, std::vector<double>> crossings;
    for (const QPolygonF& ring : rings) {
        for (qsizetype i = 0; i < ring.size(); ++i) {
            const QPointF start = ring[i];
            const QPointF end = ring[(i + 1) % ring.size()];
            const double from = (start.x() + start.y()) / step;
            const double to = (end.x() + end.y()) / step;
            for (int k = qCeil(std::min(from, to)); k < std::max(from, to); ++k)
                crossings[k].push_back(std::lerp(start.x(), end.x(), (k - from) / (to - from)));
        }
    }
    QPainterPath dark;
    QPainterPath light;
    for (auto& [k, xs] : crossings) {
        std::ranges::sort(xs);
        QPainterPath& lines = k % 2 == 0 ? dark : light;
        for (std::size_t i = 1; i < xs.size(); i += 2) {
            lines.moveTo(xs[i - 1], k * step - xs[i - 1]);
            lines.lineTo(xs[i], k * step - xs[i]);
        }
    }
    painter.strokePath(light, QPen(QColor(255, 255, 255, 170), 0.7 * zoom, Qt::SolidLine, Qt::FlatCap));
    painter.strokePath(dark, QPen(QColor(28, 36, 48, 180), 0.65 * zoom, Qt::SolidLine, Qt::FlatCap));
}

QPen limit_pen(double zoom) {
    return {Theme::of(false).text, 1.7 * zoom, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin};
}

void paint_surface_marks(QPainter& painter, const Scene& scene, const Viewport& viewport, double zoom) {
    const SurfaceShapes& shapes = scene.shapes;
    paint_hatching(painter, viewport.rings(shapes.doubt), zoom);
    viewport.stroke(painter, shapes.edge, QPen(QColor(28, 36, 48, 60), 0.5));
    const QPen usual_pen(QColor(28, 36, 48, 170), 0.6 * zoom);
    for (const SurfaceShapes::Isoline& isoline : shapes.isolines)
        viewport.stroke(painter, isoline.lines, isoline.is_limit ? limit_pen(zoom) : usual_pen);
}

}  // namespace bsps::ui
