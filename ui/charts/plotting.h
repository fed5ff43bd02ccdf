#pragma once

#include <QColor>
#include <QPen>
#include <QPointF>
#include <QString>
#include <QStringList>
#include <Qt>

#include "ui/charts/charts.h"

/// The pieces from which charts are drawn, and the charts themselves.
namespace bsps::ui {

/// In characters. A longer one is wrapped.
inline constexpr qsizetype longest_row_name = 24;

/// QCustomPlot draws a width of exactly 1 as one device pixel, which is faint on a dense screen.
inline constexpr double thin_line = 1.05;

void reset_plot(QCustomPlot& plot, const Theme& theme, double zoom);
/// Adds a pair of axes beneath the others, until the plot is reset. Its sides line up with theirs.
QCPAxisRect* add_axes_beneath(QCustomPlot& plot, const Theme& theme, double zoom);
/// Likewise a legend, which takes the entries of the usual one.
void add_legend_beneath(QCustomPlot& plot, const Theme& theme, double zoom);
void name_axes(QCustomPlot& plot, const QString& x, const QString& y);
/// Until the plot is reset.
void label_as_percent(QCPAxis* axis);
/// Names down the vertical axis, the first at the top. Row k lies at -k.
void name_rows(QCustomPlot& plot, const QStringList& names);
/// The positions of the highest merits, in order, and as many as a small chart has rows for.
std::vector<std::size_t> best_few(const std::vector<double>& merits);
void show_legend(QCustomPlot& plot, Qt::Alignment corner);
/// Fits the axis to the data with a margin.
void fit_axis(QCPAxis* axis, double margin = 0.06);

/// An unnamed line or set of dots stays out of the legend.
QCPCurve* add_line(QCustomPlot& plot, const std::vector<double>& x, const std::vector<double>& y, const QPen& pen,
                   const QString& name = {});
QCPCurve* add_dots(QCustomPlot& plot, const std::vector<double>& x, const std::vector<double>& y, const QColor& colour,
                   double size, const QString& name = {});
/// The ground between two curves.
QCPGraph* add_band(QCustomPlot& plot, const std::vector<double>& x, const std::vector<double>& lower,
                   const std::vector<double>& upper, const QColor& colour);
/// A bar from zero in a row of `name_rows`, with a text at its end.
void add_bar(QCustomPlot& plot, std::size_t row, double length, const QColor& colour, const QString& text,
             const ChartInput& input);
/// An endless dashed line through two points.
void add_guide(QCustomPlot& plot, QPointF first, QPointF second, const Theme& theme);
/// For as long as `drawn` is on the plot, its axes are equally long and lie in the middle of their room.
void keep_square(QCustomPlot& plot, const QObject* drawn);

/// The synthesis is black and thick, a candidate has its colour, and ensembles are grey and broken.
QPen pen_of(const ScoreTable& table, std::size_t line, const ChartInput& input);
QColor translucent(QColor colour, int alpha);

Plotted draw_scores(QCustomPlot& plot, const ChartInput& input);
/// The same for an audience: the synthesis and the candidates alone, by a score that needs no explaining.
Plotted draw_comparison(QCustomPlot& plot, const ChartInput& input);
Plotted draw_roc(QCustomPlot& plot, const ChartInput& input);
Plotted draw_reliability(QCustomPlot& plot, const ChartInput& input);
Plotted draw_predicted(QCustomPlot& plot, const ChartInput& input);
Plotted draw_coverage(QCustomPlot& plot, const ChartInput& input);
Plotted draw_variogram(QCustomPlot& plot, const ChartInput& input);
Plotted draw_folds(QCustomPlot& plot, const ChartInput& input);
Plotted draw_weight_by_bias(QCustomPlot& plot, const ChartInput& input);
Plotted draw_weight_by_variance(QCustomPlot& plot, const ChartInput& input);
Plotted draw_trace(QCustomPlot& plot, const ChartInput& input);
Plotted draw_density(QCustomPlot& plot, const ChartInput& input);
Plotted draw_cutoff(QCustomPlot& plot, const ChartInput& input);
Plotted draw_areas(QCustomPlot& plot, const ChartInput& input);
Plotted draw_importance(QCustomPlot& plot, const ChartInput& input);
Plotted draw_response(QCustomPlot& plot, const ChartInput& input);
Plotted draw_area_series(QCustomPlot& plot, const ChartInput& input);
Plotted draw_station(QCustomPlot& plot, const ChartInput& input);
Plotted draw_periods(QCustomPlot& plot, const ChartInput& input);
Plotted draw_trend(QCustomPlot& plot, const ChartInput& input);
Plotted draw_omissions(QCustomPlot& plot, const ChartInput& input);
Plotted draw_amounts(QCustomPlot& plot, const ChartInput& input);
Plotted draw_gain(QCustomPlot& plot, const ChartInput& input);
Plotted draw_parts(QCustomPlot& plot, const ChartInput& input);
/// The readings, the heaviest candidates, and the synthesis with its interval.
void draw_series(QCustomPlot& plot, const std::vector<Series::Step>& steps, const ChartInput& input);

/// The input's quantity, brought within its areas or the run's rows.
const AreaMeans::Area& area_of(const ChartInput& input);
std::size_t station_row(const ChartInput& input);
/// The input's quantity, brought within the run's drivers.
std::size_t covariate_of(const ChartInput& input);
/// Likewise within its trends.
std::size_t trend_of(const ChartInput& input);
/// The cutoff whose point on the ROC curve is nearest to these rates.
double cutoff_near(const Run& run, QPointF rates);

}  // namespace bsps::ui
