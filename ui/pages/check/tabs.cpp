#include "ui/pages/check/tabs.h"

#include <QLayout>

#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/views.h"

namespace bsps::ui {

std::pair<Card*, ChartView*> CheckTab::chart_card(const std::string& id) {
    auto* card = new Card;
    auto* chart = chart_of(document, id, true);
    card->column()->addWidget(chart);
    connect(chart, &ChartView::export_requested, this, [this, chart] { export_chart(this, document, *chart); });
    return {card, chart};
}

void CheckTab::set_scrolling(QLayout* contents) {
    contents->setContentsMargins(0, 0, 0, 0);
    setLayout(row_of({scrolling(contents)}));
}

}  // namespace bsps::ui
