#include "ui/document/document.h"

#include <QUndoCommand>

#include "core/analysis/fit.h"
#include "core/analysis/validate.h"
#include "core/narrative/story.h"

#include "core/project/wording.h"
#include "core/selection/choose.h"
#include "ui/base/text.h"

namespace bsps::ui {
namespace {

constexpr int autosave_milliseconds = 10'000;

}  // namespace

/// Projects are cheap to copy, so an edit is simply the project before and after it.
class Document::Edit : public QUndoCommand {
public:
    Edit(Document& document, const QString& name, Project after)
        : QUndoCommand(name), document_(document), before_(document.project_), after_(std::move(after)) {}
    void undo() override { document_.set_project(before_); }
    void redo() override { document_.set_project(after_); }

private:
    Document& document_;
    Project before_;
    Project after_;
};

Document::Document() {
    undo_.setUndoLimit(100);
    autosave_.setSingleShot(true);
    autosave_.setInterval(autosave_milliseconds);
    connect(&autosave_, &QTimer::timeout, this, [this] {
        Project copy = project_;
        if (add_draws_) add_draws_(copy);
        is_open() && (modified() || add_draws_) ? recovery_.keep(copy) : recovery_.discard();
    });
    connect(&run_task_, &Task::busy_changed, this, [this] { add_draws_ = nullptr; });
    connect(&save_task_, &Task::ended, this, &Document::end_save);
    connect(&file_task_, &Task::ended, this, &Document::end_file_job);
    for (Task* task : {&areas_task(), &whole_task(), &next_task()})
        connect(task, &Task::failed, this, &Document::run_changed);
    connect(&preview_task_, &Task::failed, this, [this](const QString& message) {
        preview_ = {.table = project_.table,
                    .settings = project_.settings,
                    .recipe = Recipe::of(project_.settings),
                    .problem = message.toStdString()};
        Q_EMIT preview_changed();
    });
}

void Document::schedule_autosave() {
    // Starting it afresh would let a stream of edits put it off for ever.
    if (!autosave_.isActive()) autosave_.start();
}

void Document::close() {
    replace({}, {});
}

void Document::replace(Project project, const QString& path) {
    for (Task* task : {&file_task_, &choice_task_, &run_task_, &validation_task_, &preview_task_}) task->clear();
    // A save or an export is seen through, and a failure of it is still told.
    for (Task* task : {&save_task_, &export_task_, &recovery_.task()}) Q_EMIT task->cleared();
    for (Save& save : saves_) save.is_of_open_project = false;
    table_edits_.clear();
    set_loading(false);
    recovery_.discard();
    undo_.clear();
    path_ = path;
    preview_ = {};
    project_ = {};
    web_tiles_ = {};
    select({});
    Q_EMIT preview_changed();
    set_project(std::move(project));
    // A table that was read just now is that of its file.
    if (!path.isEmpty()) sources_.look();
    Q_EMIT replaced();
}

void Document::edit(const QString& name, const std::function<void(Project&)>& change) {
    if (!is_open()) return;
    Project after = project_;
    change(after);
    if (after != project_) undo_.push(new Edit(*this, name, with_wording_carried(project_, std::move(after))));
}

void Document::edit_settings(const QString& name, const std::function<void(Settings&)>& change) {
    edit(name, [&](Project& project) { change(project.settings); });
}

void Document::ask(const QString& name, const std::function<void(Questions&)>& change) {
    edit(name, [&](Project& project) { change(project.questions); });
}

void Document::choose_dates(const When& when) {
    ask(tr("change the dates"), [&](Questions& questions) { questions.when = questions.areas.when = when; });
}

void Document::set_web_tiles(const WebTiles& tiles) {
    web_tiles_ = tiles;
    Q_EMIT changed();
}

void Document::set_project(Project project) {
    const Project before = std::exchange(project_, std::move(project));
    if (before.table != project_.table) select({});
    if (before.runs.size() != project_.runs.size()) shown_run_ = project_.runs.size() - 1;
    Settings relevant = before.settings;
    relevant.engine = project_.settings.engine;
    relevant.engine.seed = before.settings.engine.seed;
    if (is_open() && (before.table != project_.table || relevant != project_.settings)) {
        preview_task_.start([table = project_.table, settings = project_.settings](
                                const Job& job) { return bsps::preview(table, settings, job); },
                            [this](Preview result) {
                                preview_ = std::move(result);
                                Q_EMIT preview_changed();
                            });
    }
    sources_.follow(project_);
    if (before.questions != project_.questions && followed_ == run() && follow_questions()) Q_EMIT run_changed();
    follow_run();
    schedule_autosave();
    Q_EMIT changed();
}

std::shared_ptr<const Run> Document::run() const {
    return project_.runs.empty() ? nullptr : project_.runs[run_index()];
}

void Document::show_run(std::size_t index) {
    shown_run_ = index;
    follow_run();
    Q_EMIT changed();
}

void Document::follow_run() {
    const std::shared_ptr<const Run> before = std::exchange(followed_, run());
    if (before == followed_) return;
    if (!before || !followed_ || before->posterior != followed_->posterior) exports_.clear();
    findings_.clear();
    findings_task_.cancel();
    follow_questions();
    Q_EMIT run_changed();
    if (!followed_) return;
    findings_task_.start([run = followed_](const Job&) { return bsps::findings(*run); },
                         [this](std::vector<Finding> worded) {
                             findings_ = std::move(worded);
                             Q_EMIT run_changed();
                         });
}

bool Document::follow_questions() {
    const Questions& questions = project_.questions;
    const auto done = [this] { Q_EMIT run_changed(); };
    const auto average = [kept = project_.kept_shapes](const Run& run, const AreaPlan& plan, const Job& job) {
        return find_area_means(run, plan, kept, job);
    };
    const std::array withdrawn{
        areas_.follow(followed_, followed_ ? plan_for_areas(*followed_, questions) : std::nullopt, average, done),
        whole_.follow(followed_, followed_ ? plan_for_whole(*followed_, questions) : std::nullopt, average, done),
        next_.follow(followed_, followed_ ? plan_for_next(*followed_, questions) : std::nullopt, find_next_places,
                     done)};
    return std::ranges::count(withdrawn, true) > 0;
}

bool Document::stale() const {
    return followed_ && (!followed_->answers(project_.settings) || followed_->table != project_.table);
}

bool Document::working() const {
    return run_task_.busy() || validation_task_.busy() || export_task_.busy() || choice_task_.busy() ||
           !table_edits_.empty();
}

bool Document::may_run() {
    if (run_task_.busy()) Q_EMIT announced(tr("A run is under way. Let it finish, or stop it."));
    return !run_task_.busy();
}

void Document::choose_and_run(const Settings& open) {
    if (!may_run()) return;
    choice_task_.start(
        [table = project_.table, open](const Job& job) { return choose(*table, open, job); },
        [this, table = project_.table, asked = settings()](const Settings& chosen) {
            if (table != project_.table || with_words_of(settings(), asked) != settings()) {
                Q_EMIT announced(tr("The data or settings changed meanwhile. Press Make the best map again."));
                return;
            }
            edit_settings(tr("choose models"), [&](Settings& settings) { settings = with_words_of(settings, chosen); });
            start_run();
            Q_EMIT models_chosen();
        });
}

void Document::start_run() {
    sample(nullptr);
}

void Document::continue_run() {
    if (followed_) sample(followed_);
}

void Document::sample(const std::shared_ptr<const Run>& earlier) {
    if (!may_run()) return;
    const auto with = [earlier, asked = settings()](Project& project, const std::shared_ptr<const Run>& run) {
        // New words make a copy of a run, with the same draws.
        const auto place = std::ranges::find_if(project.runs, [&](const std::shared_ptr<const Run>& each) {
            return earlier && each->posterior == earlier->posterior;
        });
        (place != project.runs.end() ? *place : project.runs.emplace_back()) =
            in_new_words(run, asked, project.settings);
    };
    const auto show_partial = [this, with](const std::shared_ptr<const Run>& partial) {
        add_draws_ = [with, partial](Project& project) { with(project, partial); };
        schedule_autosave();
        Q_EMIT run_progressed(partial);
    };
    const RunWatcher watcher{[post = run_task_.courier(), show_partial](Run partial) {
                                 const auto shown = std::make_shared<Run>(std::move(partial));
                                 shown->complete();
                                 post([show_partial, shown] { show_partial(shown); });
                             },
                             0.4};
    run_task_.start(
        [table = project_.table, settings = project_.settings, earlier, watcher](const Job& job) {
            return earlier ? bsps::continue_run(*earlier, {}, job, watcher) : fit(table, settings, job, watcher);
        },
        [this, with](const std::shared_ptr<const Run>& run) {
            edit(tr("run the synthesis"), [&](Project& project) { with(project, run); });
            Q_EMIT run_finished();
        });
}

void Document::start_validation(const ValidationPlan& plan) {
    validation_task_.start(
        [project = project_, plan](const Job& job) {
            const bool unfinished =
                project.validation && project.validation->finished().size() < project.validation->folds.size();
            return validate(project.table, project.settings, plan, job,
                            unfinished ? project.validation.get() : nullptr);
        },
        [this, asked = settings()](Validation result) {
            const auto worded = std::make_shared<Validation>(in_new_words(std::move(result), asked, settings()));
            edit(tr("validate"), [&](Project& project) { project.validation = worded; });
        });
}

std::vector<Slide> Document::slides() const {
    return followed_ ? story_of(*followed_, project_) : project_.slides;
}

void Document::add_slide(const Slide& slide) {
    edit(tr("add a slide"), [&](Project& project) {
        project.slides = slides();
        project.slides.push_back(slide);
    });
    Q_EMIT announced(tr("Added to the presentation as slide %1.").arg(project_.slides.size()));
}

void Document::select(std::vector<std::size_t> rows) {
    if (!std::ranges::is_sorted(rows)) std::ranges::sort(rows);
    if (rows == *selection_) return;
    selection_ = std::make_shared<std::vector<std::size_t>>(std::move(rows));
    Q_EMIT selection_changed();
}

}  // namespace bsps::ui
