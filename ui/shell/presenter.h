#pragma once

#include <QLabel>
#include <QWidget>

#include "ui/charts/chart_view.h"
#include "ui/map/canvas.h"

namespace bsps::ui {

/// The slides, full screen and in large type, with live maps. Arrow keys move through them and Escape leaves.
class Presenter : public QWidget {
public:
    Presenter(Document& document, QWidget* parent);

private:
    void go_to(std::ptrdiff_t index);
    void refresh();

    Document& document_;
    std::size_t index_ = 0;
    double zoom_;
    MapGroup* group_;
    MapCanvas* map_;
    ChartView* chart_;
    QLabel* title_;
    QLabel* caption_;
    QLabel* footer_;
};

}  // namespace bsps::ui
