#pragma once

#include <QEvent>
#include <QLabel>
#include <QObject>
#include <QRect>
#include <QShowEvent>
#include <QString>
#include <QWheelEvent>
#include <QWidget>

#include "ui/charts/charts.h"

namespace bsps::ui {

/// A plot that leaves the mouse wheel to the page that it lies in.
class Plot : public QCustomPlot {
public:
    Plot();

protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

/// A chart under its question and answer. Dragging a box over points selects their rows.
/// It is drawn only while it is on screen, and one chart at a time, so that a page of them never stalls the window.
class ChartView : public QWidget {
    Q_OBJECT

public:
    explicit ChartView(std::string id);

    /// The snapshot to draw. Its quantity, theme and zoom are the view's own.
    void set_input(ChartInput input);
    /// For a slide, which has its own title and caption.
    void show_plot_alone(double zoom);

    void set_chart(std::string id);
    void set_quantity(std::size_t quantity);
    const std::string& id() const { return id_; }
    ChartInput input() const;

Q_SIGNALS:
    void export_requested();
    void slide_requested();
    void selected(std::vector<std::size_t> rows);
    void drawn(const bsps::Headline& headline);
    /// In the chart's own coordinates.
    void clicked(QPointF point);

protected:
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void invalidate();
    void draw();
    void select_box(const QRect& box);

    ChartInput input_;
    std::string id_;
    double zoom_ = 1;
    std::size_t quantity_ = 0;

    bool outdated_ = true;
    Plotted plotted_;
    QLabel* question_;
    QLabel* answer_;
    Plot* plot_;
};

}  // namespace bsps::ui
