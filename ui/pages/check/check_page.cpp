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
    explicit CheckPage(Document& open)
        : Page(open),
          tabs_(new TabSet({{tr("Held-out rows"), make_scores_tab(open)},
                            {tr("Variogram"), make_variogram_tab(open)},
                            {tr("Many splits"), make_validation_tab(open)},
                            {tr("Convergence"), make_convergence_tab(open)},
                            {tr("Model"), make_model_tab(open)},
                            {tr("All runs"), make_runs_tab(open)}})) {
        auto* side = new Card(330);
        side->column()->addWidget(run_choice());
        side->column()->addWidget(section(tr("Findings")));
        side->column()->addLayout(findings_);
        side->column()->addStretch();
        side->column()->addWidget(glossary_link(this));

        auto* row = new QHBoxLayout;
        row->addWidget(side);
        row->addWidget(tabs_, 1);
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
        tabs_->refresh();
    }

    QVBoxLayout* findings_ = new QVBoxLayout;
    TabSet* tabs_;
};

}  // namespace

Page* make_check_page(Document& document) {
    return new CheckPage(document);
}

}  // namespace bsps::ui
