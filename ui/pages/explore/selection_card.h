#pragma once

#include <QEvent>
#include <QLabel>
#include <QPushButton>
#include <QShowEvent>

#include "core/analysis/area.h"
#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// The weights, prediction and scores of the selected row or area, or of the whole map while nothing is selected.
class SelectionCard : public Card {
public:
    explicit SelectionCard(Document& document);

protected:
    void showEvent(QShowEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void request();
    void present(const Run& run, const std::vector<std::size_t>& selection, const AreaSummary& summary);

    Document& document_;
    QLabel* title_ = heading({});
    QLabel* note_ = muted();
    Plot* plot_ = new Plot;
    QLabel* details_ = label();
    QPushButton* clear_;
    Task task_;
};

}  // namespace bsps::ui
