#pragma once

#include "ui/map/scene.h"
#include "ui/map/viewport.h"

namespace bsps::ui {

/// Its colours alone. Categories that are in doubt are paler.
void paint_surface(QPainter& painter, const Scene& scene, const Viewport& viewport, double opacity, const Job& job);

/// Diagonal lines within rings, dark and light in turn so that they show on any colour and in grey.
void paint_hatching(QPainter& painter, const std::vector<QPolygonF>& rings, double zoom);

QPen limit_pen(double zoom);
/// The hatching and the contour lines.
void paint_surface_marks(QPainter& painter, const Scene& scene, const Viewport& viewport, double zoom);

}  // namespace bsps::ui
