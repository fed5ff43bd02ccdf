#pragma once

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// The series of the selected station, or the mean one of the selected stations.
class SeriesCard : public Card {
public:
    explicit SeriesCard(Document& document);

protected:
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void request();

    Document& document_;
    QLabel* title_ = short_heading({}, 13);
    QPushButton* share_;
    Plot* plot_ = new Plot;
    Task task_;
};

}  // namespace bsps::ui
