#pragma once

#include <QLayout>
#include <QWidget>

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// One part of the Check step. It is refreshed only while the document has a run.
class CheckTab : public QWidget {
public:
    explicit CheckTab(Document& open_document) : document(open_document) {}
    virtual void refresh() = 0;

protected:
    /// A chart on a card, with its export connected.
    std::pair<Card*, ChartView*> chart_card(const std::string& id);
    void set_scrolling(QLayout* contents);

    Document& document;
};

CheckTab* make_scores_tab(Document& document);
CheckTab* make_validation_tab(Document& document);
CheckTab* make_convergence_tab(Document& document);
CheckTab* make_runs_tab(Document& document);

}  // namespace bsps::ui
