#include "ui/pages/tabs.h"

#include <QLayout>

#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/views.h"

namespace bsps::ui {

std::pair<Card*, ChartView*> Tab::chart_card(const std::string& id) {
    auto* card = new Card;
    auto* chart = chart_of(document, id, true);
    card->column()->addWidget(chart);
    connect(chart, &ChartView::export_requested, this, [this, chart] { export_chart(this, document, *chart); });
    return {card, chart};
}

void Tab::set_scrolling(QLayout* contents) {
    contents->setContentsMargins(0, 0, 0, 0);
    setLayout(row_of({scrolling(contents)}));
}

TabSet::TabSet(const std::vector<std::pair<QString, Tab*>>& tabs) {
    auto* bar = new QHBoxLayout;
    for (const auto& [name, tab] : tabs) {
        const int index = tabs_->addWidget(tab);
        QPushButton* opener = button(
            name,
            [this, index] {
                tabs_->setCurrentIndex(index);
                refresh();
            },
            Look::step);
        opener->setCheckable(true);
        opener->setChecked(index == 0);
        names_->addButton(opener, index);
        bar->addWidget(opener);
    }
    bar->addStretch();
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->addLayout(bar);
    column->addWidget(tabs_, 1);
}

void TabSet::offer_last(bool applies) {
    const int last = tabs_->count() - 1;
    names_->button(last)->setVisible(applies);
    if (applies || tabs_->currentIndex() != last) return;
    names_->button(0)->setChecked(true);
    tabs_->setCurrentIndex(0);
}

void TabSet::refresh() {
    // A name can be clicked after the last run has gone, and before the page has heard of it.
    auto& tab = dynamic_cast<Tab&>(*tabs_->currentWidget());
    if (tab.has_run()) tab.refresh();
}

}  // namespace bsps::ui
