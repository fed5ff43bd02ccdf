#pragma once

#include <span>

#include "ui/map/scene.h"
#include "ui/map/viewport.h"

namespace bsps::ui {

struct GroundColours {
    QColor land;
    QColor water;
    QColor coast;
    QColor water_text;

    static GroundColours of(const Theme& theme);
};

/// Land and water. Without a coast, all is the colour of land.
void paint_ground(QPainter& painter, const Ground& ground, const Viewport& viewport, const Theme& theme);
/// Coasts, rivers and borders.
void paint_ground_lines(QPainter& painter, const Ground& ground, const Viewport& viewport, const Theme& theme);

/// Paints the ground, the surface or the points, and the selection, with marks enlarged by `zoom`. Safe on any thread.
void paint_scene(QPainter& painter, const Scene& scene, const Viewport& viewport,
                 std::span<const std::size_t> selection, const Theme& theme, double zoom, const Job& job = {});

}  // namespace bsps::ui
