#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QRegularExpression>
#include <QString>
#include <QVBoxLayout>

#include "ui/map/canvas.h"
#include "ui/pages/pages.h"
#include "ui/pages/run/run_form.h"
#include "ui/pages/views.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

class RunPage : public Page {
public:
    explicit RunPage(Document& open) : Page(open), group_(group_of(open, this)), map_(map_of(open, group_)) {
        run_ = button(
            tr("Run"), [this] { document.start_run(); }, Look::primary);
        run_->setMinimumHeight(36);
        continue_ = button(tr("Continue"), [this] { document.continue_run(); });
        explore_ = next_button(tr("Next: Explore"), Step::explore);
        auto* actions = new QVBoxLayout;
        actions->addWidget(run_);
        actions->addWidget(problem_);
        actions->addWidget(failure_banner(document.run_task()));
        form_ = new RunForm(open, actions);
        auto* side = new Card(390);
        side->column()->addWidget(form_);
        side->column()->addStretch();

        auto* main = new Card;
        QHBoxLayout* top = row_of({title_, continue_, explore_});
        top->setStretch(0, 1);
        main->column()->addLayout(top);
        main->column()->addWidget(verdict_);
        main->column()->addWidget(new TaskBar(document.run_task()));
        main->column()->addWidget(warnings_);
        main->column()->addWidget(map_, 1);
        auto* row = new QHBoxLayout(this);
        row->addWidget(side);
        row->addWidget(main, 1);

        connect(map_, &MapCanvas::hovered, this, &Page::hinted);
        connect(&document.run_task(), &Task::busy_changed, this, [this] {
            partial_.reset();
            invalidate();
        });
        connect(&document, &Document::run_progressed, this, [this](std::shared_ptr<const Run> partial) {
            partial_ = std::move(partial);
            invalidate();
        });
    }

private:
    void refresh() override {
        form_->refresh();
        const bool busy = document.run_task().busy();
        const Preview& preview = document.preview();
        const bool ready = document.previewing() || preview.stage == Preview::Stage::ready;
        const QString problem = ready ? QString() : for_window(preview.problem);
        const Step step = preview.stage == Preview::Stage::candidates ? Step::models : Step::data;
        problem_->show_problem(problem, step == Step::models ? tr("Go to Models") : tr("Go to Data"),
                               [this, step] { Q_EMIT step_requested(step); });
        allow(run_, busy ? tr("A run is under way.") : problem);

        const std::shared_ptr<const Run> run = busy ? partial_ : document.run();
        group_->set_run(run);
        map_->set_view({.layer = run && run->data->names.size() == 1 ? LayerId::weight : LayerId::leader});
        map_->set_placeholder(busy ? tr("The map appears with the first draws.")
                                   : tr("Press Run, and the map appears here as it settles."));
        continue_->setVisible(run && !busy && run->convergence);
        explore_->setVisible(run && !busy);
        show_verdict(busy ? nullptr : run.get(), busy);
    }

    void show_verdict(const Run* run, bool busy) {
        Notices warnings = run != nullptr ? run->warnings : Notices();
        std::erase_if(warnings, [](const Notice& notice) {
            return notice.code == Warning::not_converged || notice.code == Warning::approximate_intervals ||
                   notice.code == Warning::slow_hyperparameters;
        });
        if (run != nullptr && document.stale())
            warnings = {
                {.message = tr("These results are out of date: the data or settings have changed since. Run again.")
                                .toStdString()}};
        warnings_->show_notices(warnings);
        if (run == nullptr) {
            const QString working =
                partial_ ? tr("A provisional map, while the run goes on") : tr("Combining the models");
            title_->setText(busy ? working : tr("Not run yet"));
            verdict_->setText(busy ? tr("Stop keeps what has been drawn. You can look at the other steps meanwhile.")
                                   : tr("The synthesis learns how much to trust each model at each place."));
            return;
        }
        const Finding verdict = did_it_converge(*run);
        const std::array titles{tr("Converged"), tr("A quick fit is ready"),
                                run->stopped ? tr("Stopped before it converged") : tr("Not converged")};
        title_->setText(titles.at(static_cast<std::size_t>(verdict.tone)));
        verdict_->setText(qs(sentences({verdict.answer, say("The map shows the leading model.")})));
    }

    RunForm* form_;
    MapGroup* group_;
    MapCanvas* map_;
    QPushButton* run_;
    QPushButton* continue_;
    QPushButton* explore_;
    QLabel* title_ = heading({}, 17);
    QLabel* verdict_ = muted();
    Banner* problem_ = new Banner;
    Banner* warnings_ = new Banner;
    std::shared_ptr<const Run> partial_;
};

}  // namespace

Page* make_run_page(Document& document) {
    return new RunPage(document);
}

}  // namespace bsps::ui
