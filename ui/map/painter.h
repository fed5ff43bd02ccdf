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
};

/// Paints the context, the surface or points, the selection, and names enlarged by `zoom`, or none if that is 0. Safe
/// on any thread.
void paint_scene(QPainter& painter, const Scene& scene, const Viewport& viewport,
                 std::span<const std::size_t> selection, const Theme& theme, double zoom, const Job& job = {});

/// The legend, scale bar, north arrow and credit, enlarged by `zoom`.
void paint_furniture(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme,
                     double zoom = 1);
/// What those cover, the legend first.
std::vector<QRectF> furniture_boxes(const Scene& scene, const Viewport& viewport, double zoom = 1);

inline constexpr double legend_width = 176;
/// The legend alone, which wraps its texts to that width. It leaves out the smallest categories if it would be taller
/// than `room`.
double legend_height(const Legend& legend, double room = infinity);
void paint_legend(QPainter& painter, const Legend& legend, QPointF corner, const Theme& theme, double room = infinity);

/// A ramp with its numbers, filling the width of `area`.
void paint_ramp(QPainter& painter, const Legend& legend, const QRectF& area, const Theme& theme);

}  // namespace bsps::ui
