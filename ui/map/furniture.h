#pragma once

#include "ui/map/legend_painter.h"
#include "ui/map/scene.h"
#include "ui/map/viewport.h"

namespace bsps::ui {

inline constexpr double scale_bar_height = 24;

/// The longest round length that fits the box, from its left or its right. A map of the world has no one scale, and
/// gets none. `on_plate` gives it a plain ground of its own.
void paint_scale_bar(QPainter& painter, const MapSpace& space, double pixels_per_unit, const QRectF& box,
                     bool from_right, const Theme& theme, bool on_plate = false);

/// What lies over a live map: the legend, scale bar, north arrow, credit and locator, enlarged by `zoom`.
void paint_furniture(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme,
                     double zoom = 1);
/// What those cover, the legend first.
std::vector<QRectF> furniture_boxes(const Scene& scene, const Viewport& viewport, double zoom = 1);

}  // namespace bsps::ui
