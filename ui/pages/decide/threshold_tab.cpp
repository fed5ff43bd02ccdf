#include "ui/charts/plotting.h"
#include "ui/pages/decide/tabs.h"
#include "ui/pages/share/exports.h"
#include "ui/pages/share/figure_dialog.h"
#include "ui/pages/share/slide_view.h"
#include "ui/widgets/threshold_control.h"

namespace bsps::ui {
namespace {

class ThresholdTab : public Tab {
public:
    explicit ThresholdTab(Document& open) : Tab(open), map_(new SlideView(open, 1)) {
        map_->always_show_map();
        control_ = new ThresholdControl(
            tr("Threshold"), [this](double value) { show_map(value); }, [this](double value) { choose(value); });
        best_ = button(
            tr("Use the best cutoff"), [this] { choose({}); }, Look::link);
        set_tip(best_, tr("The one with the highest TSS on the training rows."));
        name_->setWordWrap(false);
        name_->setMinimumWidth(0);
        save_ = Exports::opener(this, open, tr("Save as a GeoTIFF…"), &Exports::prediction, true);
        // The limit that is shown becomes the user's own, so that the file has it.
        connect(save_, &QPushButton::pressed, this, [this] {
            commit_editing();
            if (document.run() && !classes()) choose(settled(map_->slide().map, *document.run()).threshold);
        });
        auto* top = new Card;
        QHBoxLayout* controls = row_of({name_, control_, best_, save_});
        controls->setStretch(1, 1);
        controls->setSpacing(14);
        top->column()->addLayout(controls);

        ChartView* chart = nullptr;
        std::tie(curve_, chart) = chart_card("cutoff");
        curve_->column()->addWidget(muted(tr("Click the curve to choose another cutoff.")));
        connect(chart, &ChartView::clicked, this, [this](QPointF rates) {
            if (has_run()) choose(cutoff_near(*document.run(), rates));
        });
        auto* map_card = new Card;
        map_card->column()->addWidget(map_, 1);
        map_card->column()->addLayout(row_of({nullptr, share_link(this, open, [this] { return map_->slide(); })}));
        QHBoxLayout* views = row_of({curve_, map_card});
        views->setStretch(0, 2);
        views->setStretch(1, 3);
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins(0, 0, 0, 0);
        column->addWidget(top);
        column->addLayout(views, 1);
    }

    void refresh() override {
        const Questions& questions = document.project().questions;
        name_->setText(classes() ? tr("Cutoff") : tr("Limit"));
        curve_->setVisible(classes());
        best_->setVisible(classes());
        show_map(classes() ? questions.cutoff : questions.threshold);
        control_->show_value(*document.run(), settled(map_->slide().map, *document.run()).threshold.value_or(0));
    }

private:
    bool classes() const { return document.run()->data->family->classes; }

    void show_map(std::optional<double> value) {
        if (document.run())
            map_->show_slide(
                {.map = {.layer = classes() ? LayerId::present : LayerId::exceedance, .threshold = value}});
    }

    void choose(std::optional<double> value) {
        if (!document.run()) return;
        if (value && classes()) value = std::clamp(*value, 0.0, 1.0);
        document.ask(classes() ? tr("change the cutoff") : tr("change the limit"),
                     [&](Questions& questions) { (classes() ? questions.cutoff : questions.threshold) = value; });
        show_map(value);
    }

    SlideView* map_;
    QLabel* name_ = heading({});
    ThresholdControl* control_;
    QPushButton* best_;
    QPushButton* save_;
    Card* curve_ = nullptr;
};

}  // namespace

Tab* make_threshold_tab(Document& document) {
    return new ThresholdTab(document);
}

}  // namespace bsps::ui
