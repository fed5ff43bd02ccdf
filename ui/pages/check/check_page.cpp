#include <QButtonGroup>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QStackedWidget>
#include <QString>
#include <QVBoxLayout>
#include <Qt>

#include "ui/pages/check/tabs.h"
#include "ui/pages/pages.h"
#include "ui/widgets/help.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {
namespace {

class CheckPage : public Page {
public:
    explicit CheckPage(Document& open) : Page(open) {
        auto* side = new Card(330);
        side->column()->addWidget(run_choice());
        side->column()->addWidget(section(tr("Findings")));
        side->column()->addLayout(findings_);
        side->column()->addStretch();
        side->column()->addWidget(glossary_link(this));

        auto* bar = new QHBoxLayout;
        auto* group = new QButtonGroup(this);
        for (const auto& [name, tab] : {std::pair{tr("Held-out rows"), make_scores_tab(open)},
                                        {tr("Many splits"), make_validation_tab(open)},
                                        {tr("Convergence"), make_convergence_tab(open)},
                                        {tr("All runs"), make_runs_tab(open)}}) {
            QPushButton* opener = button(
                name,
                [this, index = tabs_->addWidget(tab)] {
                    tabs_->setCurrentIndex(index);
                    refresh();
                },
                Look::step);
            opener->setCheckable(true);
            opener->setChecked(tabs_->count() == 1);
            group->addButton(opener);
            bar->addWidget(opener);
        }
        bar->addStretch();
        auto* main = new QVBoxLayout;
        main->addLayout(bar);
        main->addWidget(tabs_, 1);
        auto* row = new QHBoxLayout;
        row->addWidget(side);
        row->addLayout(main, 1);
        lay_out_results(row);
    }

private:
    void refresh() override {
        if (!document.run()) return;
        clear_layout(findings_);
        for (const Finding& finding : document.findings()) {
            QLabel* question = heading({}, 13);
            question->setTextFormat(Qt::RichText);
            question->setText(QString(R"(<span style="color: %1">●</span> %2)")
                                  .arg(theme().tone(finding.tone).name(), qs(finding.question).toHtmlEscaped()));
            QLabel* answer = label(qs(finding.answer));
            answer->setContentsMargins(0, 0, 0, 8);
            findings_->addWidget(question);
            findings_->addWidget(answer);
        }
        dynamic_cast<CheckTab&>(*tabs_->currentWidget()).refresh();
    }

    QVBoxLayout* findings_ = new QVBoxLayout;
    QStackedWidget* tabs_ = new QStackedWidget;
};

}  // namespace

Page* make_check_page(Document& document) {
    return new CheckPage(document);
}

}  // namespace bsps::ui
