#include "core/analysis/realisations.h"
#include "ui/pages/decide/tabs.h"
#include "ui/pages/share/exports.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/share/slide_view.h"

namespace bsps::ui {
namespace {

class RealisationsTab : public Tab {
public:
    explicit RealisationsTab(Document& open) : Tab(open), map_(new SlideView(open, 1)) {
        map_->always_show_map();
        previous_ = button(tr("Previous map"), [this] { turn_to(number_ - 1); });
        QPushButton* next = button(tr("Next map"), [this] { turn_to(number_ % most_realisations + 1); });
        auto* card = new Card;
        card->column()->addWidget(map_, 1);
        card->column()->addLayout(
            row_of({previous_, next, nullptr, share_link(this, open, [this] { return map_->slide(); }),
                    Exports::opener(this, open, tr("Save the maps…"), &Exports::realisations, true)}));
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins(0, 0, 0, 0);
        column->addWidget(card);
    }

    void refresh() override {
        const Questions& questions = document.project().questions;
        allow(previous_, number_ > 1 ? QString() : tr("This is the first."));
        const std::optional<double> limit = document.run()->data->family->classes ? std::nullopt : questions.threshold;
        map_->show_slide(
            {.map = {
                 .layer = LayerId::prediction, .threshold = limit, .when = questions.when, .realisation = number_}});
    }

private:
    void turn_to(std::size_t number) {
        number_ = std::max<std::size_t>(number, 1);
        if (has_run()) refresh();
    }

    SlideView* map_;
    QPushButton* previous_;
    std::size_t number_ = 1;
};

}  // namespace

Tab* make_realisations_tab(Document& document) {
    return new RealisationsTab(document);
}

}  // namespace bsps::ui
