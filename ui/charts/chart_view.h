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
#include "ui/document/document.h"

namespace bsps::ui {

/// The document's shown run as the input of a chart.
ChartInput chart_input(const Document& document);

/// A plot that leaves the mouse wheel to the page that it lies in.
class Plot : public QCustomPlot {
public:
    Plot();

protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

/// A chart of the document under its question and answer. Dragging a box over points selects their rows.
/// It is drawn only while it is on screen, and one chart at a time, so that a page of them never stalls the window.
class ChartView : public QWidget {
    Q_OBJECT

public:
    ChartView(Document& document, std::string id);
    /// For a slide, which has its own title and caption.
    void show_plot_alone(double zoom);

    void set_chart(std::string id);
    void set_quantity(std::size_t quantity);
    const std::string& id() const { return id_; }
    ChartInput input() const;

Q_SIGNALS:
    void export_requested();
    void drawn(const QString& answer);

protected:
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void invalidate();
    void draw();
    void select_box(const QRect& box);

    Document& document_;
    std::string id_;
    double zoom_ = 1;
    std::size_t quantity_ = 0;
    std::shared_ptr<const Validation> validation_;
    bool outdated_ = true;
    Plotted plotted_;
    QLabel* question_;
    QLabel* answer_;
    Plot* plot_;
};

}  // namespace bsps::ui
