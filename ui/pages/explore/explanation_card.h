#pragma once

#include <QEvent>
#include <QLabel>

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// How the prediction of the one selected row came about. Hidden for any other selection.
class ExplanationCard : public Card {
public:
    explicit ExplanationCard(Document& document);

protected:
    void changeEvent(QEvent* event) override;

private:
    void request();
    void present();
    void save_page();

    Document& document_;
    ChartInput input_;
    QLabel* title_ = short_heading({});
    QLabel* finding_ = label();
    Plot* plot_ = new Plot;
    QLabel* tables_ = label();
    QLabel* attributes_ = muted();
    Banner* problem_ = new Banner;
    Task task_;
};

}  // namespace bsps::ui
