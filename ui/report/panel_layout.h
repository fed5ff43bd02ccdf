#pragma once

#include "ui/map/locator_map.h"
#include "ui/map/scene.h"
#include "ui/report/figure.h"

namespace bsps::ui {

/// A map or a chart of a figure.
struct Panel {
    QString heading;
    std::shared_ptr<const Scene> scene;  ///< Null for a chart.
    Figure chart;
};

/// The panels of a figure, with their legends beside or beneath them. Several are lettered.
struct PanelLayout {
    std::vector<Panel> panels;
    Extent extent;  ///< Of every map.
    std::vector<Legend> legends;
    std::shared_ptr<const LocatorMap> locator;
    QString credit;
    std::vector<Place> towns;  ///< To be named before any others.

    /// Where everything lies, from the origin. Nothing overlaps, and the locator is empty if it has no room.
    struct Places {
        std::size_t columns = 1;
        std::vector<QRectF> headings;
        std::vector<QRectF> frames;
        std::vector<QRectF> legends;
        QRectF locator;
        QRectF credit;
    };

    /// Without a height, the panels take what suits them.
    Places arrange(double width, std::optional<double> height) const;
    /// Below this, the maps would be too small or a legend cut off.
    double least_height(double width) const;
    void paint(QCPPainter& painter, const QRectF& area) const;
};

Figure panel_figure(const QString& title, const QString& caption, PanelLayout layout);

}  // namespace bsps::ui
