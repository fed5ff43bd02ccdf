#include <QGridLayout>
#include <QLabel>

#include "ui/pages/check/tabs.h"
#include "ui/widgets/score_view.h"

namespace bsps::ui {
namespace {

class ScoresTab : public Tab {
public:
    explicit ScoresTab(Document& open) : Tab(open) {
        auto* top = new Card;
        top->column()->addWidget(heading(tr("Scores on the held-out rows")));
        top->column()->addWidget(note_);
        top->column()->addWidget(scores_);
        grid_->addWidget(top, 0, 0, 1, 2);
        grid_->setColumnStretch(0, 1);
        grid_->setColumnStretch(1, 1);
        for (const char* id : {"roc", "reliability", "predicted", "coverage", "periods", "bias", "variance"}) {
            cards_.push_back(chart_card(id));
            cards_.back().first->setMinimumHeight(340);
            grid_->addWidget(cards_.back().first, 1, 0);
        }
        set_scrolling(grid_);
    }

    void refresh() override {
        const Run& run = *document.run();
        scores_->setVisible(run.evaluation.has_value());
        if (run.evaluation)
            scores_->show_scores(run.evaluation->table, run.data->family->metrics, run.settings.palette);
        note_->setText(run.evaluation ? tr("The combination, each model, and rivals whose weights are not learnt place "
                                           "by place. The best is in bold.")
                                      : tr("No rows were held out, so the findings rest on leaving each row out in "
                                           "turn. For scores, hold some out in the Run step, or use Many splits."));
        int place = 0;
        for (const auto& [card, chart] : cards_) {
            const bool suits = find_chart(chart->id(), chart->input()) != nullptr;
            grid_->removeWidget(card);
            card->setVisible(suits);
            if (suits) grid_->addWidget(card, 1 + place / 2, place % 2);
            place += suits ? 1 : 0;
        }
    }

private:
    QGridLayout* grid_ = new QGridLayout;
    QLabel* note_ = muted();
    ScoreView* scores_ = new ScoreView;
    std::vector<std::pair<Card*, ChartView*>> cards_;
};

}  // namespace

Tab* make_scores_tab(Document& document) {
    return new ScoresTab(document);
}

}  // namespace bsps::ui
