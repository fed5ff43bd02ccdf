#include <QFileDialog>
#include <QFileInfo>
#include <QGridLayout>
#include <QHBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QString>
#include <QVBoxLayout>

#include "core/base/text.h"
#include "core/selection/choose.h"
#include "core/settings/candidate_text.h"
#include "core/settings/options.h"
#include "ui/pages/data/data_form.h"
#include "ui/pages/models/dialogs.h"
#include "ui/pages/models/model_card.h"
#include "ui/pages/pages.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/help.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

constexpr std::size_t cards_across = 3;

QString covariates_text(const std::vector<ColumnUse>& columns) {
    std::vector<std::string> used;
    std::vector<std::string> unused;
    for (const ColumnUse& column : columns) {
        if (!column.has_role) (column.is_used() ? used : unused).push_back(column.name);
    }
    const auto names = [](const std::vector<std::string>& all) { return qs(listing(all, 8)).remove('"'); };
    const QString text = used.empty() ? tr("None is used.") : tr("Used: %1.").arg(names(used));
    return unused.empty() ? text : text + "\n" + tr("Left out: %1.").arg(names(unused));
}

class ModelsPage : public Page {
public:
    explicit ModelsPage(Document& open) : Page(open) {
        auto* side = new Card(270);
        const auto add = [&](const QString& text, void (ModelsPage::*action)()) {
            side->column()->addWidget(actions_.emplace_back(button(text, [this, action] { (this->*action)(); })));
        };
        side->column()->addWidget(starters_.emplace_back(button(
            tr("Make the best map"), [this] { document.choose_and_run(document.settings()); }, Look::primary)));
        side->column()->addWidget(
            muted(tr("Chooses and builds models for these data, and runs them with any of yours.")));
        side->column()->addWidget(starters_.emplace_back(button(tr("From the location and rasters"), [this] {
            document.choose_and_run(for_any_place(document.settings()));
        })));
        side->column()->addWidget(
            muted(tr("The same without the columns and models that are known only at the rows.")));
        side->column()->addSpacing(8);
        side->column()->addWidget(section(tr("Attach predictions")));
        add(tr("From columns…"), &ModelsPage::add_columns);
        add(tr("From another table…"), &ModelsPage::add_table);
        add(tr("From rasters…"), &ModelsPage::add_rasters);
        add(tr("From a folder of rasters…"), &ModelsPage::add_folder);
        side->column()->addWidget(
            muted(tr("At the training rows they should be out-of-fold: made by a fit that did not see the row.")));
        side->column()->addSpacing(8);
        side->column()->addWidget(section(tr("Or build them here")));
        add(tr("Suggest models"), &ModelsPage::suggest);
        add(tr("Build a model…"), &ModelsPage::add_model);
        side->column()->addSpacing(8);
        side->column()->addWidget(section(tr("Covariates")));
        side->column()->addWidget(covariates_);
        add(tr("Choose covariates…"), &ModelsPage::choose_covariates);
        add(tr("Add covariate rasters…"), &ModelsPage::add_covariate_rasters);
        add(tr("Let the weights follow…"), &ModelsPage::choose_weight_covariates);
        side->column()->addWidget(followed_);
        side->column()->addStretch();
        side->column()->addWidget(glossary_link(this));

        auto* top = new Card;
        QHBoxLayout* title_row = row_of({title_, next_button(tr("Next: Run"), Step::run)});
        title_row->setStretch(0, 1);
        top->column()->addLayout(title_row);
        top->column()->addWidget(new TaskBar(task_));
        top->column()->addWidget(reasons_);
        top->column()->addWidget(summary_);
        top->column()->addWidget(problem_);
        top->column()->addWidget(failure_banner(task_));
        top->column()->addWidget(warnings_);
        auto* main = new QVBoxLayout;
        main->setContentsMargins(0, 0, 0, 0);
        main->addWidget(top);
        main->addLayout(cards_, 4);
        main->addStretch(1);
        for (std::size_t c = 0; c < cards_across; ++c) cards_->setColumnStretch(c, 1);
        auto* row = new QHBoxLayout(this);
        row->addWidget(side);
        row->addWidget(scrolling(main), 1);
        for (const auto signal : {&Document::replaced, &Document::loading_changed})
            connect(&document, signal, &opening_, &Task::cancel);
        connect(&document.run_task(), &Task::busy_changed, this, [this] { invalidate(); });
        connect(&document, &Document::models_chosen, this, [this] { Q_EMIT step_requested(Step::run); });
    }

private:
    void refresh() override {
        const Preview& preview = document.preview();
        const std::vector<CandidateSpec>& specs = document.settings().candidates;
        const bool has_response = preview.data && preview.stage >= Preview::Stage::candidates;
        const QString obstacle =
            has_response ? QString() : tr("First settle the places and the response, in the Data step.");
        for (QPushButton* action : actions_) allow(action, obstacle);
        for (QPushButton* starter : starters_)
            allow(starter,
                  document.run_task().busy() ? tr("A run is under way. Let it finish, or stop it.") : obstacle);
        title_->setText(specs.empty() ? tr("No models yet")
                                      : tr("%1 to combine").arg(qs(counted(specs.size(), "{} model", "{} models"))));
        summary_->setText(specs.empty() ? tr("Press Make the best map, or attach predictions that you already have.")
                                        : tr("Each plot sets a model against the response on the training rows. Points "
                                             "near the line are good predictions."));
        QStringList reasons;
        for (const Chosen& each : choices_in_force(document.settings())) reasons.append("• " + qs(each.reason));
        reasons_->setText(tr("What was chosen, and why:") + "\n" + reasons.join("\n"));
        reasons_->setVisible(!reasons.empty());
        problem_->hide();
        if (!specs.empty() || !has_response) show_preview_problem(problem_, document);
        warnings_->show_notices(has_response ? Notices(preview.data->warnings.begin() + preview.first_candidate_warning,
                                                       preview.data->warnings.end())
                                             : Notices());
        covariates_->setText(covariates_text(preview.columns));
        const std::string& followed = document.settings().weights_by;
        followed_->setText(tr("The weights follow %1.").arg(qs(followed).replace(",", ", ")));
        followed_->setVisible(!followed.empty() && followed != "none");
        clear_layout(cards_);
        for (std::size_t j = 0; j < specs.size(); ++j)
            cards_->addWidget(new ModelCard(document, j, [this, j] { edit(j); }), j / cards_across, j % cards_across);
    }

    void add(const std::vector<CandidateSpec>& specs) {
        document.edit_settings(tr("add models"), [&](Settings& settings) {
            for (CandidateSpec spec : specs) {
                spec.name = free_name(spec.name, settings.candidates);
                settings.candidates.push_back(std::move(spec));
            }
        });
    }

    void add_one(const std::optional<CandidateSpec>& spec) {
        if (spec) add({*spec});
    }

    void edit(std::size_t index) {
        const Preview preview = document.preview();
        if (preview.stage < Preview::Stage::candidates || !preview.data ||
            index >= document.settings().candidates.size())
            return;
        const CandidateSpec old = document.settings().candidates[index];
        if (const std::optional<CandidateSpec> spec =
                (old.model.empty() ? edit_candidate : edit_model)(this, preview, old)) {
            document.edit_settings(tr("change a model"),
                                   [&](Settings& settings) { settings.candidates.at(index) = *spec; });
        }
    }

    void add_columns() {
        add_one(new_candidate(this, document.preview(), {.name = free_name("model", document.settings().candidates)}));
    }
    void add_model() {
        add_one(edit_model(this, document.preview(), {.name = free_name("model", document.settings().candidates)}));
    }

    void add_table() {
        for (const QString& path : ask_open(this, tr("A table of predictions"), point_filter())) {
            opening_.start(
                [name = QFileInfo(path).completeBaseName().toStdString(), file = path.toStdString()](const Job&) {
                    return candidate_from_file(name, file);
                },
                [this](const CandidateSpec& spec) { add_one(new_candidate(this, document.preview(), spec)); });
        }
    }

    void add_attached(const std::vector<std::string>& paths) {
        if (!paths.empty()) add(confirm_rasters(this, document.preview(), paths, false));
    }

    void add_rasters() { add_attached(ask_rasters(this)); }

    void add_folder() {
        const QString folder = QFileDialog::getExistingDirectory(this, tr("A folder of rasters"));
        if (!folder.isEmpty()) add_attached({folder.toStdString()});
    }

    void add_covariate_rasters() {
        const std::vector<Attachment> rasters = ask_covariates(this, document.preview());
        document.edit_settings(tr("add covariates"), [&](Settings& settings) { add_covariates(rasters, settings); });
    }

    void choose_covariates() {
        if (const std::optional<Settings> chosen = ask_column_uses(this, document.preview()))
            document.edit_settings(tr("choose covariates"), [&](Settings& settings) {
                settings.also_used = chosen->also_used;
                settings.unused = chosen->unused;
            });
    }

    void choose_weight_covariates() {
        if (const std::optional<std::string> chosen = ask_weight_covariates(this, document.preview()))
            document.edit_settings(tr("choose covariates"), [&](Settings& settings) { settings.weights_by = *chosen; });
    }

    void suggest() {
        task_.start([table = document.project().table,
                     settings = document.settings()](const Job& job) { return suggest_models(*table, settings, job); },
                    [this, table = document.project().table](const std::vector<CandidateSpec>& specs) {
                        if (table == document.project().table) add(specs);
                        if (specs.empty()) Q_EMIT document.announced(tr("The suggested models are all here already."));
                    });
    }

    std::vector<QPushButton*> actions_;
    std::vector<QPushButton*> starters_;  ///< Of a run.
    QLabel* covariates_ = muted();
    QLabel* followed_ = muted();
    QLabel* title_ = heading({}, 17);
    QLabel* summary_ = muted();
    QLabel* reasons_ = label();
    Banner* problem_ = new Banner;
    Banner* warnings_ = new Banner;
    QGridLayout* cards_ = new QGridLayout;
    Task& task_ = document.choice_task();
    Task opening_;
};

}  // namespace

Page* make_models_page(Document& document) {
    return new ModelsPage(document);
}

}  // namespace bsps::ui
