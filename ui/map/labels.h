#pragma once

#include "ui/map/painter.h"

namespace bsps::ui {

struct Label {
    const Place* place;
    QRectF box;  ///< Of its text, on the screen.
};

/// As many of a scene's names as suit the viewport. None touches another, a town's dot, or any of `taken`.
std::vector<Label> place_labels(const Scene& scene, const Viewport& viewport, std::vector<QRectF> taken, double zoom);

void paint_labels(QPainter& painter, const std::vector<Label>& labels, const Viewport& viewport, const Theme& theme,
                  double zoom);

}  // namespace bsps::ui
