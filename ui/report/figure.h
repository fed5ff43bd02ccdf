#pragma once

#include "core/cartography/places.h"
#include "ui/charts/charts.h"
#include "ui/report/figure_size.h"

namespace bsps::ui {

/// A map or chart for paper: always light, and complete with its title, legend and scale bar.
/// Lengths that are not a FigureSize are in pixels at 96 to the inch.
struct Figure {
    QString title;
    QString caption;
    std::function<void(QCPPainter&, const QRectF&)> body;
    std::function<double(double width)> body_height;  ///< That suits a width.
    std::function<double(double width)> least_body_height;
    bool is_one_colour = false;  ///< A map that has nothing to add to its caption.
    std::vector<Place> towns;    ///< That its words name.

    /// These throw UsageError for a size at which something would be cut.
    QImage image(const FigureSize& size) const;
    /// The file's contents as .png, .svg or .pdf. Throws UsageError for any other extension.
    QByteArray encode(const std::string& extension, const FigureSize& size) const;

    /// The body alone, sharp enough for print.
    QImage body_image(QSizeF size, double dpi = 240) const;
};

QByteArray png_bytes(const QImage& image);

/// Gives a painter on any device what a figure's body expects.
void prepare(QCPPainter& painter);

/// A chart is a widget, so this figure must be made, painted and destroyed on the UI thread. Throws InputError if the
/// input does not have the slide's chart.
Figure chart_figure(const Slide& slide, ChartInput input);

}  // namespace bsps::ui
