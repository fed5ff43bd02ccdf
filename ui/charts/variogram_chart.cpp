#include "ui/base/text.h"
#include "ui/charts/plotting.h"

namespace bsps::ui {

Plotted draw_variogram(QCustomPlot& plot, const ChartInput& input) {
    const Dataset& data = *input.run->data;
    const auto& [of_data, of_errors, model] = input.run->variograms;
    const double farthest = of_data.points.x.empty() ? 1 : 1.03 * of_data.points.x.back();
    const double unit = data.crs.on_earth && farthest > 2000 ? 1000 : 1;
    const auto add_points = [&](const Variogram& variogram, const QColor& colour, const QString& name) {
        std::vector<double> distances = variogram.points.x;
        for (double& distance : distances) distance /= unit;
        return add_dots(plot, distances, variogram.points.y, colour, 8 * input.zoom, name);
    };
    add_points(of_data, input.theme.accent_text, tr("The data"));
    if (!std::isnan(model.sill)) {
        constexpr int steps = 200;
        Curve curve;
        for (int step = 0; step <= steps; ++step) {
            curve.x.push_back(farthest * step / steps / unit);
            curve.y.push_back(model.at(farthest * step / steps));
        }
        add_line(plot, curve.x, curve.y, QPen(input.theme.accent_text, 2 * input.zoom), tr("Fitted to the data"));
    }
    const QColor orange = colour_of(0xD55E00);
    add_points(of_errors, orange, tr("The fit's errors"))
        ->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssTriangle, orange, orange, 8 * input.zoom));
    plot.xAxis->setRange(0, farthest / unit);
    fit_axis(plot.yAxis, 0);
    plot.yAxis->setRange(0, 1.3 * plot.yAxis->range().upper);  // with room for the legend
    const QString length = data.crs.on_earth ? tr("Distance (%1)").arg(unit > 1 ? "km" : "m") : tr("Distance");
    name_axes(plot, length, data.log_response ? tr("Semivariance of the logarithm") : tr("Semivariance"));
    show_legend(plot, Qt::AlignTop | Qt::AlignLeft);
    return {};
}

}  // namespace bsps::ui
