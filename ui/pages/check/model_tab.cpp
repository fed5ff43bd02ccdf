#include <QHeaderView>
#include <QLabel>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "core/narrative/model_text.h"
#include "ui/pages/check/tabs.h"
#include "ui/widgets/sorted_table.h"

namespace bsps::ui {
namespace {

/// What was fitted, and why.
class ModelTab : public Tab {
public:
    explicit ModelTab(Document& open) : Tab(open) {
        terms_->setObjectName("model_terms");
        auto* model = new Card;
        model->column()->addWidget(heading(tr("The model")));
        model->column()->addLayout(statement_);
        model->column()->addWidget(terms_);
        auto* decisions = new Card;
        decisions->column()->addWidget(heading(tr("What the data decided")));
        decisions->column()->addLayout(decisions_);
        auto* column = new QVBoxLayout;
        column->addWidget(model);
        column->addWidget(decisions);
        column->addStretch();
        set_scrolling(column);
    }

    void refresh() override {
        const Run& run = *document.run();
        clear_layout(statement_);
        for (const std::string& line : model_statement(run)) statement_->addWidget(label(qs(line)));
        terms_->set_columns(term_columns(run));
        terms_->setVisible(terms_->rowCount() > 0);
        terms_->setFixedHeight(terms_->horizontalHeader()->sizeHint().height() + terms_->verticalHeader()->length() +
                               2 * terms_->frameWidth());
        clear_layout(decisions_);
        if (run.decisions.empty()) decisions_->addWidget(muted(tr("There were none.")));
        for (const Decision& decision : run.decisions) {
            decisions_->addWidget(label(for_window(decision.reason_text())));
            QLabel* record = muted(qs(decision.outcome_text()));
            record->setContentsMargins(0, 0, 0, 8);
            decisions_->addWidget(record);
        }
    }

private:
    QVBoxLayout* statement_ = new QVBoxLayout;
    SortedTable* terms_ = new SortedTable;
    QVBoxLayout* decisions_ = new QVBoxLayout;
};

}  // namespace

Tab* make_model_tab(Document& document) {
    return new ModelTab(document);
}

}  // namespace bsps::ui
