#pragma once

#include "core/cartography/map_space.h"
#include "ui/map/viewport.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

/// A map's frame, with its grid labelled along the left and the bottom.
struct MapFrame {
    struct Tick {
        QPointF at;
        QString text;
    };

    static constexpr double bottom_gutter = 19;

    QRectF area;
    bool is_left_upright = false;  ///< Else those labels run along the side.
    bool is_world = false;         ///< The projection's own outline stands for the frame.
    std::vector<Tick> left;        ///< No two of a side overlap.
    std::vector<Tick> bottom;
    std::vector<QPolygonF> graticule;  ///< Only on maps so wide that it curves.

    /// Longitude and latitude, if the data came in them or span a region. Else it is the data's own coordinates.
    static bool uses_degrees(const MapSpace& space);
    /// What the labels need to the left of the frame.
    static double left_gutter(const MapSpace& space);
    static MapFrame of(const MapSpace& space, const Viewport& viewport);

    void paint(QPainter& painter, const Theme& theme) const;
};

}  // namespace bsps::ui
