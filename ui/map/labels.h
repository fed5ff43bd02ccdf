#pragma once

#include "ui/map/scene.h"
#include "ui/map/viewport.h"

namespace bsps::ui {

/// A text on the screen.
struct Label {
    Place::Kind kind;
    QString text;
    QRectF box;  ///< Around the text, once it is turned.
    QPointF anchor;
    double angle = 0;
};

/// As many of a scene's values and names as suit the viewport. None touches another, the viewport's edge, a town's dot,
/// or any of `taken`. Only the names of areas, of `first_towns` and of the two largest towns may lie on the data's
/// points.
std::vector<Label> place_labels(const Scene& scene, const Viewport& viewport, std::vector<QRectF> taken, double zoom,
                                const std::vector<Place>& first_towns = {});

void paint_labels(QPainter& painter, const std::vector<Label>& labels, const Theme& theme, double zoom);

}  // namespace bsps::ui
