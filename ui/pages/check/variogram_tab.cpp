#include <QVBoxLayout>

#include "ui/pages/check/tabs.h"

namespace bsps::ui {
namespace {

class VariogramTab : public Tab {
public:
    explicit VariogramTab(Document& open) : Tab(open) {
        Card* card = chart_card("variogram").first;
        card->column()->addWidget(
            muted(tr("Each point is half the mean squared difference between rows that lie that far apart. If the "
                     "errors' points rise with distance, the fit has left a pattern in the map.")));
        auto* column = new QVBoxLayout;
        column->addWidget(card);
        set_scrolling(column);
    }

    void refresh() override {}  // the chart follows the document by itself
};

}  // namespace

Tab* make_variogram_tab(Document& document) {
    return new VariogramTab(document);
}

}  // namespace bsps::ui
