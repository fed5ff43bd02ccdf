#include "ui/pages/page.h"

#include <QComboBox>
#include <QEvent>
#include <QLabel>
#include <QLayout>
#include <QPushButton>
#include <QShowEvent>
#include <QStackedWidget>
#include <QString>
#include <QVBoxLayout>
#include <QWidget>
#include <Qt>

#include "core/base/assign.h"
#include "core/narrative/comparison_text.h"

namespace bsps::ui {

Page::Page(Document& open_document) : document(open_document) {
    for (const auto signal : {&Document::changed, &Document::preview_changed, &Document::run_changed})
        connect(&document, signal, this, &Page::invalidate);
}

void Page::invalidate() {
    // Later, so that a control is never rebuilt from inside its own signal.
    const bool newly_outdated = assign_if_changed(outdated_, true);
    if (newly_outdated && isVisible()) in_turn(this, [this] { catch_up(); });
}

void Page::showEvent(QShowEvent* /*event*/) {
    catch_up();
}

void Page::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange) invalidate();
}

void Page::catch_up() {
    if (!document.is_open() || !outdated_) return;
    outdated_ = false;
    if (results_ != nullptr) {
        results_->setCurrentIndex(document.run() ? 1 : 0);
        QString warning;
        if (document.run() && document.run()->of_earlier_model())
            warning = tr("This run was made by an earlier version. Running it again may give better weights.");
        if (document.stale())
            warning = tr("These results are out of date: the data or settings have changed since this run.");
        stale_->show_warning(warning, tr("Go to Run"), [this] { Q_EMIT step_requested(Step::run); });
    }
    if (runs_ != nullptr) {
        const auto& runs = document.project().runs;
        runs_->clear();
        for (std::size_t i = 0; i < runs.size(); ++i) runs_->addItem(qs(run_label(document.project(), i)));
        runs_->setCurrentIndex(static_cast<int>(document.run_index()));
        runs_->setVisible(runs.size() > 1);
    }
    refresh();
}

void Page::lay_out_results(QLayout* contents) {
    auto* empty = new Card;
    QLabel* message = heading(tr("There are no results yet"), 18);
    message->setAlignment(Qt::AlignCenter);
    empty->column()->addStretch();
    empty->column()->addWidget(message);
    empty->column()->addWidget(next_button(tr("Go to Run"), Step::run), 0, Qt::AlignCenter);
    empty->column()->addStretch();
    auto* full = new QWidget;
    contents->setContentsMargins(0, 0, 0, 0);
    full->setLayout(contents);
    results_ = new QStackedWidget;
    results_->addWidget(empty);
    results_->addWidget(full);
    stale_ = new Banner;
    auto* column = new QVBoxLayout(this);
    column->addWidget(stale_);
    column->addWidget(results_, 1);
}

QPushButton* Page::next_button(const QString& text, Step step) {
    return button(
        text, [this, step] { Q_EMIT step_requested(step); }, Look::primary);
}

QComboBox* Page::run_choice() {
    runs_ = choice({}, [this](int index) { document.show_run(index); });
    runs_->setAccessibleName(tr("Run to show"));
    return runs_;
}

}  // namespace bsps::ui
