#pragma once

#include <QImage>
#include <QPainter>
#include <QPainterPath>
#include <QPolygonF>

#include "core/io/vector/shapes.h"

namespace bsps::ui {

/// Map coordinates against those of a rectangle on screen or paper. Qt's SVG has no clipping, so whatever is drawn
/// through it is cut to that rectangle first.
struct Viewport {
    QRectF area;
    QPointF centre;    ///< Of the map.
    double scale = 1;  ///< Pixels in one map unit.

    static Viewport fitting(const Extent& extent, const QRectF& area);
    /// The same, but clear of the legend as far as there is room.
    static Viewport beside_legend(const Extent& extent, const QRectF& area, QSizeF legend);
    QPointF to_screen(double x, double y) const {
        return area.center() + QPointF(x - centre.x(), centre.y() - y) * scale;
    }
    QPointF to_map(QPointF point) const {
        return centre + QPointF(point.x() - area.center().x(), area.center().y() - point.y()) / scale;
    }
    QRectF to_screen(const Extent& extent) const {
        return {to_screen(extent.west, extent.north), to_screen(extent.east, extent.south)};
    }
    Extent visible() const;

    /// These two leave out points that are too close together to be told apart.
    std::vector<QPolygonF> rings(const std::vector<Path>& paths) const;
    std::vector<QPolygonF> lines(const std::vector<Path>& paths) const;
    /// Of rings, by the even-odd rule.
    QPainterPath shape(const std::vector<Path>& paths) const;

    /// A path of one point is drawn as a dot.
    void stroke(QPainter& painter, const std::vector<Path>& paths, const QPen& pen) const;
    void draw(QPainter& painter, const QImage& image, const Extent& extent) const;
    /// A clear picture of the area at the device's resolution, to paint on and then draw. It is null if too large.
    QImage blank_layer(const QPainter& painter) const;
};

}  // namespace bsps::ui
