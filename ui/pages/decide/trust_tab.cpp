#include "core/narrative/trust_text.h"
#include "core/project/wording.h"
#include "ui/pages/decide/tabs.h"

namespace bsps::ui {
namespace {

class TrustTab : public Tab {
public:
    explicit TrustTab(Document& open) : Tab(open), omissions_(chart_card("without").first) {
        std::tie(why_, trend_) = chart_card("why");
        covariate_ = choice({}, [this](int index) { trend_->set_quantity(index); });
        QFormLayout* fields = form();
        add_row(fields, tr("Along"), covariate_);
        why_->column()->addLayout(fields);
        omissions_->column()->addLayout(drops_);
        auto* top = new Card;
        top->column()->setSpacing(3);
        top->column()->addWidget(question_);
        top->column()->addWidget(answer_);
        auto* charts = new QHBoxLayout;
        for (Card* card : {why_, omissions_}) {
            card->setMinimumHeight(420);
            charts->addWidget(card, 1);
        }
        auto* column = new QVBoxLayout;
        column->addWidget(top);
        column->addLayout(charts, 1);
        set_scrolling(column);
    }

    void refresh() override {
        const Run& run = *document.run();
        const Finding finding = document.findings().empty() ? Finding() : document.findings()[accuracy_finding];
        question_->setText(qs(finding.question));
        answer_->setText(qs(finding.answer));
        QStringList names;
        for (const Trend& trend : run.trends) names.append(qs(trend_name(run, trend)));
        fill(covariate_, names, covariate_->currentText());
        trend_->set_quantity(std::max(0, covariate_->currentIndex()));
        why_->setVisible(!names.empty());
        omissions_->setVisible(run.omissions.each.size() > 1);
        offer_drops(run);
    }

private:
    /// After one is dropped, what the others add is no longer known, and the run is out of date.
    void offer_drops(const Run& run) {
        constexpr int most_offered = 4;
        clear_layout(drops_);
        Rows order = indices(run.omissions.each.size());
        std::ranges::stable_sort(order, {}, [&](std::size_t j) { return run.omissions.each[j].value; });
        for (const std::size_t j : order) {
            if (!run.omissions.could_drop(j) || drops_->count() == most_offered) continue;
            QPushButton* drop =
                button(tr("Drop %1").arg(shortened(qs(model_name(run, j)))).replace('&', "&&"),
                       [&document = document, name = run.data->names[j]] { drop_and_run(document, name); });
            set_tip(drop, tr("Removes this model, and runs again without it."));
            if (document.stale()) allow(drop, tr("The settings have changed since this run. Run them first."));
            if (document.run_task().busy()) allow(drop, tr("A run is under way. Let it finish, or stop it."));
            drops_->addWidget(drop);
        }
        drops_->addStretch();
    }

    static void drop_and_run(Document& document, const std::string& name) {
        if (document.stale() || document.run_task().busy()) return;
        document.edit_settings(tr("remove a model"), [&](Settings& settings) {
            std::erase_if(settings.candidates, [&](const CandidateSpec& spec) { return spec.name == name; });
        });
        document.start_run();
        Q_EMIT document.announced(tr("Running again without %1.").arg(qs(name)));
    }

    Card* omissions_;
    Card* why_ = nullptr;
    ChartView* trend_ = nullptr;
    QComboBox* covariate_;
    QHBoxLayout* drops_ = new QHBoxLayout;
    QLabel* question_ = heading({});
    QLabel* answer_ = label();
};

}  // namespace

Tab* make_trust_tab(Document& document) {
    return new TrustTab(document);
}

}  // namespace bsps::ui
