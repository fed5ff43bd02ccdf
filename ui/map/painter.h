#pragma once

#include <QPainter>
#include <QPointF>
#include <QRectF>

#include <span>

#include "ui/map/scene.h"

namespace bsps::ui {

/// Map coordinates against those of a rectangle on screen or paper.
struct Viewport {
    QRectF area;
    QPointF centre;    ///< Of the map.
    double scale = 1;  ///< Pixels in one map unit.

    static Viewport fitting(const Extent& extent, const QRectF& area);
    /// The same, but clear of the legend as far as there is room.
    static Viewport beside_legend(const Extent& extent, const QRectF& area, double zoom = 1);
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
};

/// Paints the context, the surface or points, and the selection. Safe on any thread.
void paint_scene(QPainter& painter, const Scene& scene, const Viewport& viewport,
                 std::span<const std::size_t> selection, const Theme& theme, const Job& job = {});

/// The legend, scale bar and north arrow, enlarged by `zoom`.
void paint_furniture(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme,
                     double zoom = 1);
/// The width to leave free at the left of a map for that legend.
double legend_width(double zoom = 1);

/// A ramp with its numbers, filling the width of `area`.
void paint_ramp(QPainter& painter, const Legend& legend, const QRectF& area, const Theme& theme);

}  // namespace bsps::ui
