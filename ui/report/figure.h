#pragma once

#include <QByteArray>
#include <QImage>
#include <QRectF>
#include <QSizeF>
#include <QString>

#include "core/io/files.h"
#include "ui/charts/charts.h"
#include "ui/map/scene.h"

namespace bsps::ui {

/// A map or chart for paper: always light, and complete with its title, legend and scale bar.
struct Figure {
    QString title;
    QString caption;
    std::function<void(QCPPainter&, const QRectF&)> body;

    /// Sizes are in pixels at 96 to the inch.
    void paint(QCPPainter& painter, QSizeF size) const;
    QImage image(QSizeF size, double dpi) const;
    /// The file's contents as .png, .svg or .pdf. Throws UsageError for any other extension.
    QByteArray encode(const std::string& extension, QSizeF size, double dpi) const;
};

QByteArray png_bytes(const QImage& image);

/// Makes the map figures of one run. It krigs, so use it off the UI thread; its figures may be painted on any.
class MapFigures {
public:
    MapFigures(std::shared_ptr<const Run> run, const std::vector<std::string>& overlays, std::vector<Finding> findings,
               const Job& job);
    Figure make(const Slide& slide, const Job& job);

private:
    std::shared_ptr<const Run> run_;
    std::vector<Finding> findings_;
    std::shared_ptr<const MapSpace> space_;
    std::shared_ptr<const Basemap> basemap_;
    std::optional<Surface> surface_;
    std::tuple<bool, bool, std::optional<Extent>> surface_key_;
};

/// A chart is a widget, so this figure must be made, painted and destroyed on the UI thread.
Figure chart_figure(const Chart& chart, ChartInput input);

}  // namespace bsps::ui
