#include "ui/charts/plotting.h"

#include <QBrush>
#include <QChar>
#include <QFontMetrics>
#include <QLocale>
#include <QMargins>
#include <QSharedPointer>
#include <QVector>

#include "core/base/text.h"
#include "core/cartography/legend.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

/// Round steps that leave room for their labels, written as the legends write numbers.
class RoundTicker : public QCPAxisTicker {
public:
    explicit RoundTicker(const QCPAxis* axis, bool as_percent = false) : axis_(axis), as_percent_(as_percent) {}

protected:
    double getTickStep(const QCPRange& range) override {
        double step = round_down(range.size() / 3);
        if (axis_->orientation() == Qt::Vertical) return step;
        // Ticks are chosen before the layout, so the axis is taken to have half of the plot's width.
        const double room = std::max(axis_->parentPlot()->viewport().width() / 2.0, 1.0);
        const QString widest = qs(readable(-step * std::ceil(std::max(-range.lower, range.upper) / step), 7));
        const int needed = QFontMetrics(axis_->tickLabelFont()).horizontalAdvance(widest);
        while (room * step / range.size() < needed && step < range.size() / 4) step = round_down(2.6 * step);
        return step;
    }
    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        return qs(as_percent_ ? readable(100 * tick, 7) + "%" : readable(tick, 7));
    }

private:
    const QCPAxis* axis_;
    bool as_percent_;
};

void style_axes(QCPAxisRect& axes, const Theme& theme, double zoom) {
    axes.setMinimumMargins(QMargins(2, 8, 14, 2) * zoom);
    for (QCPAxis* axis : {axes.axis(QCPAxis::atBottom), axes.axis(QCPAxis::atLeft)}) {
        axis->setTicker(QSharedPointer<RoundTicker>::create(axis));
        axis->setLabel({});
        axis->setBasePen(QPen(theme.border));
        axis->setTickPen(QPen(theme.border));
        axis->setTickLength(0, 4);
        axis->setSubTicks(false);
        axis->setTickLabels(true);
        axis->setTickLabelFont(sized_font(11 * zoom));
        axis->setLabelFont(sized_font(12 * zoom));
        axis->setTickLabelColor(theme.muted);
        axis->setLabelColor(theme.muted);
        axis->grid()->setVisible(true);
        axis->grid()->setPen(QPen(translucent(theme.border, 110)));
        axis->grid()->setZeroLinePen(axis->grid()->pen());
    }
}

void style_legend(QCPLegend& legend, const Theme& theme, double zoom) {
    legend.setFont(sized_font(11 * zoom));
    legend.setTextColor(theme.text);
    legend.setBrush(translucent(theme.card, 220));
    legend.setBorderPen(Qt::NoPen);
    legend.setRowSpacing(0);
    legend.setMargins({4, 2, 4, 2});
    legend.setIconSize(qRound(22 * zoom), qRound(12 * zoom));
}

}  // namespace

QColor translucent(QColor colour, int alpha) {
    colour.setAlpha(alpha);
    return colour;
}

void label_as_percent(QCPAxis* axis) {
    axis->setTicker(QSharedPointer<RoundTicker>::create(axis, true));
}

void reset_plot(QCustomPlot& plot, const Theme& theme, double zoom) {
    plot.clearPlottables();
    plot.clearItems();
    QCPLayoutGrid& layout = *plot.plotLayout();
    while (layout.elementCount() > 1) {
        layout.removeAt(1);
        layout.simplify();
    }
    plot.setAutoAddPlottableToLegend(false);
    plot.setBackground(theme.card);
    plot.setPlottingHint(QCP::phCacheLabels, false);
    style_axes(*plot.axisRect(), theme, zoom);
    plot.legend->setVisible(false);
    plot.legend->setWrap(0);
    plot.legend->setFillOrder(QCPLayoutGrid::foRowsFirst);
    style_legend(*plot.legend, theme, zoom);
    plot.axisRect()->insetLayout()->setMargins({4, 4, 4, 4});
}

QCPAxisRect* add_axes_beneath(QCustomPlot& plot, const Theme& theme, double zoom) {
    auto* axes = new QCPAxisRect(&plot);
    plot.plotLayout()->addElement(plot.plotLayout()->rowCount(), 0, axes);
    plot.plotLayout()->setRowSpacing(0);
    style_axes(*axes, theme, zoom);
    for (QCPAxis* axis : axes->axes()) {
        axis->setLayer("axes");
        axis->grid()->setLayer("grid");
    }
    auto* sides = new QCPMarginGroup(&plot);
    sides->setParent(axes);
    for (QCPAxisRect* each : {plot.axisRect(), axes}) each->setMarginGroup(QCP::msLeft | QCP::msRight, sides);
    return axes;
}

void add_legend_beneath(QCustomPlot& plot, const Theme& theme, double zoom) {
    constexpr int entries_across = 4;
    auto* legend = new QCPLegend;
    const int row = plot.plotLayout()->rowCount();
    plot.plotLayout()->addElement(row, 0, legend);
    plot.plotLayout()->setRowStretchFactor(row, 1e-3);
    legend->setLayer("legend");
    style_legend(*legend, theme, zoom);
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst);
    legend->setWrap(entries_across);
    for (int k = 0; k < plot.plottableCount(); ++k) {
        if (plot.legend->hasItemWithPlottable(plot.plottable(k))) plot.plottable(k)->addToLegend(legend);
    }
    // An empty column takes the room that the entries leave.
    const int columns = legend->columnCount();
    legend->expandTo(1, columns + 1);
    legend->setColumnSpacing(qRound(14 * zoom));
    for (int column = 0; column < columns; ++column) legend->setColumnStretchFactor(column, 1e-3);
}

void name_axes(QCustomPlot& plot, const QString& x, const QString& y) {
    plot.xAxis->setLabel(wrapped(x, 52));
    plot.yAxis->setLabel(wrapped(y, 34));
}

void name_rows(QCustomPlot& plot, const QStringList& names) {
    const auto ticker = QSharedPointer<QCPAxisTickerText>::create();
    for (qsizetype k = 0; k < names.size(); ++k) ticker->addTick(-k, wrapped(names[k], longest_row_name));
    plot.yAxis->setTicker(ticker);
    plot.yAxis->setRange(0.4 - names.size(), 0.6);
    plot.yAxis->grid()->setVisible(false);
}

void show_legend(QCustomPlot& plot, Qt::Alignment corner) {
    plot.legend->setVisible(true);
    plot.axisRect()->insetLayout()->setInsetAlignment(0, corner);
}

void fit_axis(QCPAxis* axis, double margin) {
    axis->setRange(-1, 1);
    axis->rescale();
    axis->scaleRange(1 + 2 * margin);
}

QCPCurve* add_line(QCustomPlot& plot, const std::vector<double>& x, const std::vector<double>& y, const QPen& pen,
                   const QString& name) {
    auto* curve = new QCPCurve(plot.xAxis, plot.yAxis);
    curve->setData(QVector<double>(x.begin(), x.end()), QVector<double>(y.begin(), y.end()));
    curve->setPen(pen);
    curve->setName(wrapped(name, 28));
    constexpr int most_legend_entries = 12;
    if (!name.isEmpty() && plot.legend->itemCount() < most_legend_entries) curve->addToLegend();
    return curve;
}

QCPCurve* add_dots(QCustomPlot& plot, const std::vector<double>& x, const std::vector<double>& y, const QColor& colour,
                   double size, const QString& name) {
    QCPCurve* curve = add_line(plot, x, y, QPen(colour), name);
    curve->setLineStyle(QCPCurve::lsNone);
    curve->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssCircle, QPen(Qt::NoPen), QBrush(colour), size));
    return curve;
}

QCPGraph* add_band(QCustomPlot& plot, const std::vector<double>& x, const std::vector<double>& lower,
                   const std::vector<double>& upper, const QColor& colour) {
    const auto add_bound = [&](const std::vector<double>& y) {
        QCPGraph* graph = plot.addGraph();
        graph->setData({x.begin(), x.end()}, {y.begin(), y.end()}, true);
        graph->setPen(Qt::NoPen);
        return graph;
    };
    QCPGraph* band = add_bound(upper);
    band->setChannelFillGraph(add_bound(lower));
    band->setBrush(colour);
    return band;
}

void add_bar(QCustomPlot& plot, std::size_t row, double length, const QColor& colour, const QString& text,
             const ChartInput& input) {
    auto* bar = new QCPBars(plot.yAxis, plot.xAxis);
    bar->setData({-static_cast<double>(row)}, {length});
    bar->setWidth(0.62);
    bar->setPen(Qt::NoPen);
    bar->setBrush(colour);
    auto* end = new QCPItemText(&plot);
    end->position->setCoords(length, -static_cast<double>(row));
    end->setPositionAlignment(Qt::AlignLeft | Qt::AlignVCenter);
    end->setPadding({5, 0, 0, 0});
    end->setClipToAxisRect(false);
    end->setFont(sized_font(11 * input.zoom));
    end->setColor(input.theme.text);
    end->setText(text);
    plot.xAxis->grid()->setVisible(false);
}

void keep_square(QCustomPlot& plot, const QObject* drawn) {
    QObject::connect(&plot, &QCustomPlot::afterLayout, drawn, [axes = plot.axisRect()] {
        const int side = std::min(axes->width(), axes->height());
        QRect outer(QPoint(), axes->outerRect().size() - axes->size() + QSize(side, side));
        outer.moveCenter(axes->outerRect().center());
        axes->setOuterRect(outer);
        axes->update(QCPLayoutElement::upLayout);
    });
}

void add_guide(QCustomPlot& plot, QPointF first, QPointF second, const Theme& theme) {
    auto* line = new QCPItemStraightLine(&plot);
    line->point1->setCoords(first);
    line->point2->setCoords(second);
    line->setPen(QPen(theme.muted, 1, Qt::DashLine));
}

std::vector<std::size_t> best_few(const std::vector<double>& merits) {
    constexpr std::size_t most_rows = 7;
    std::vector<std::size_t> order = indices(merits.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t k) { return std::fmax(merits[k], -infinity); });
    order.resize(std::min(order.size(), most_rows));
    std::ranges::sort(order);
    return order;
}

QPen pen_of(const ScoreTable& table, std::size_t line, const ChartInput& input) {
    if (table[line].kind == Entrant::synthesis) return {input.theme.text, 2.6 * input.zoom};
    if (table[line].kind == Entrant::candidate)
        return {colour_of(
                    candidate_colours(input.run ? input.run->settings.palette : input.validation->asked.palette, table)
                        .at(line - 1)),
                1.5 * input.zoom};
    static constexpr std::array styles{Qt::SolidLine, Qt::DashLine, Qt::DotLine, Qt::DashDotLine};
    return {input.theme.muted, thin_line * input.zoom, styles.at((table.size() - 1 - line) % styles.size())};
}

}  // namespace bsps::ui
