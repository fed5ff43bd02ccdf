#pragma once

#include <QObject>
#include <QString>
#include <QTimer>
#include <QUndoStack>

#include <deque>
#include <memory>

#include "core/analysis/flags.h"
#include "core/analysis/next_places.h"
#include "core/analysis/preview.h"
#include "core/io/files.h"
#include "core/narrative/findings.h"
#include "core/project/project.h"
#include "ui/base/selection.h"
#include "ui/document/answer.h"
#include "ui/document/recovery.h"
#include "ui/document/source_watch.h"
#include "ui/jobs/task.h"
#include "ui/map/basemap.h"
#include "ui/widgets/resources.h"

namespace bsps::ui {

/// How the command line would write a file.
struct Export {
    std::string verb;
    Flags flags;
    std::string output_flag = "out";
    bool needs_project = false;  ///< It shows things that only a saved project holds.
    bool byte_order_mark = false;
};

/// Writes a file, and returns its warnings.
using FileWriter = std::function<Notices(const StagedFile&, const Job&)>;

/// The open project, its undo stack, and the work that changes it. Pages only read it and call its verbs.
class Document : public QObject {
    Q_OBJECT

public:
    Document();

    bool is_open() const { return project_.table != nullptr; }
    const Project& project() const { return project_; }
    const Settings& settings() const { return project_.settings; }
    const QString& path() const { return path_; }
    QUndoStack& undo_stack() { return undo_; }
    bool modified() const { return !undo_.isClean(); }

    /// A project or a data file. A failure leaves the open project as it is.
    void open(const QString& path);
    void open_example(const Example& example);
    /// Opens what a crashed session left, as an unsaved project.
    void recover(const QString& path);
    void close();
    /// Whether another project is being read. Edits of this one would be lost when it arrives.
    bool loading() const { return loading_; }
    /// Saves the project as it is now, after any saves that are under way. Nothing but Stop cancels them.
    void save(const QString& path);
    bool saving() const { return !saves_.empty(); }
    /// Where Save writes: `path()`, or the path that the last of those saves will give it.
    const QString& path_to_save() const {
        return saving() && saves_.back().is_of_open_project ? saves_.back().path : path_;
    }
    /// Writes one file in the background, and announces it. Does nothing for an empty path.
    void export_file(const QString& path, const FileWriter& write, const Export& command = {});
    /// The lines of shell that repeat the shown run, and then each file that was exported from it.
    std::string commands() const;
    /// False, with a message to the user, while another export is under way.
    bool may_export();
    /// Changes the reading options, and reads the source file again. These two verbs take turns, and each applies its
    /// change, on another thread, to the project as it then is.
    void reread(const std::function<void(ReadOptions&)>& change);
    /// Changes the settings, and draws the background points that they then ask for.
    void draw_background(const std::function<void(Settings&)>& change);
    /// Likewise reads all the sources again, with the table from `path` if one is given, and then starts a run if the
    /// project has any.
    void update_from(const QString& path, bool accept_losses);
    /// Whether leaving the project now would lose work that is under way.
    bool working() const;

    /// One undoable edit. Does nothing if it changes nothing.
    void edit(const QString& name, const std::function<void(Project&)>& change);
    void edit_settings(const QString& name, const std::function<void(Settings&)>& change);

    /// The data under the current settings, or under earlier ones while `previewing()`.
    const Preview& preview() const { return preview_; }
    bool previewing() const { return preview_task_.busy(); }

    /// Settles all that `open` leaves open, takes those settings, and starts a run. None of these three
    /// disturbs a run that is under way.
    void choose_and_run(const Settings& open);
    void start_run();
    void continue_run();
    void start_validation(const ValidationPlan& plan);

    /// The run that the pages show; null if there is none.
    std::shared_ptr<const Run> run() const;
    std::size_t run_index() const { return std::min(shown_run_, project_.runs.size() - 1); }
    void show_run(std::size_t index);
    /// Whether the data or settings have changed since the shown run.
    bool stale() const;
    /// Of the shown run; empty until they have been worded.
    const std::vector<Finding>& findings() const { return findings_; }
    /// Of the shown run; null while they are being worked out, or if none are asked for.
    const std::shared_ptr<const AreaMeans>& areas() const { return areas_.result(); }
    /// Likewise the amounts over the whole study area, and the places to sample next.
    const std::shared_ptr<const AreaMeans>& whole() const { return whole_.result(); }
    const std::shared_ptr<const NextPlaces>& next() const { return next_.result(); }
    /// Whether the findings and all of those are ready.
    bool worded() const { return !findings_task_.busy() && !areas_.busy() && !whole_.busy() && !next_.busy(); }
    void ask(const QString& name, const std::function<void(Questions&)>& change);
    /// Makes these the dates of the maps, the areas and the default story.
    void choose_dates(const When& when);

    Backdrop backdrop() const { return Backdrop::of(project_, web_tiles_); }
    /// For as long as this project is open. It is never saved, so that no file can switch it on.
    void set_web_tiles(const WebTiles& tiles);

    /// The user's slides, or the default story.
    std::vector<Slide> slides() const;
    void add_slide(const Slide& slide);

    const Selection& selection() const { return selection_; }
    void select(std::vector<std::size_t> rows);

    /// The longest that an edit goes without a recovery copy being started.
    void set_autosave_delay(std::chrono::milliseconds delay) { autosave_.setInterval(delay); }

    Task& recovery_task() { return recovery_.task(); }
    Task& file_task() { return file_task_; }
    Task& save_task() { return save_task_; }
    Task& choice_task() { return choice_task_; }
    Task& run_task() { return run_task_; }
    Task& validation_task() { return validation_task_; }
    Task& export_task() { return export_task_; }
    Task& areas_task() { return areas_.task(); }
    Task& whole_task() { return whole_.task(); }
    Task& next_task() { return next_.task(); }
    SourceWatch& sources() { return sources_; }

Q_SIGNALS:
    /// Another project, or none, is open.
    void replaced();
    void changed();
    void loading_changed();
    void saved(const QString& path);
    /// The last save that was waiting has ended. One that fails or is stopped drops those behind it.
    void saves_ended(bool succeeded);
    void preview_changed();
    /// The shown run, its findings or its areas.
    void run_changed();
    /// `choose_and_run` has started its run.
    void models_chosen();
    void run_finished();
    void run_progressed(std::shared_ptr<const bsps::Run> partial);
    void selection_changed();
    /// An update was refused for a loss that may be meant.
    void update_doubted(const QString& message, const QString& path);
    void announced(const QString& message);
    void exported(const QString& path, const bsps::Notices& warnings);

private:
    class Edit;
    struct Save {
        QString path;
        Project project;
        bool is_of_open_project = true;
        bool succeeded = false;
    };
    /// An edit that takes long. It may change only the table, the reading options and the settings.
    struct TableEdit {
        QString name;
        std::function<void(Project&, const Job&)> change;
        std::function<void()> then;
    };

    void load(const std::function<std::pair<Project, QString>(const Job&)>& read,
              const std::function<void()>& then = {});
    void set_loading(bool loading);
    void start_save();
    void end_save();
    void queue_table_edit(TableEdit table_edit);
    void start_table_edit();
    void end_file_job(bool stopped);
    bool may_run();
    void replace(Project project, const QString& path);
    void set_project(Project project);
    void follow_run();
    /// Returns whether any answer has been withdrawn.
    bool follow_questions();
    void schedule_autosave();
    void sample(const std::shared_ptr<const Run>& earlier);

    Project project_;
    QString path_;
    QUndoStack undo_;
    Preview preview_;
    std::size_t shown_run_ = 0;
    std::shared_ptr<const Run> followed_;
    std::vector<Finding> findings_;
    std::vector<Export> exports_;
    WebTiles web_tiles_;
    Selection selection_ = std::make_shared<std::vector<std::size_t>>();
    Recovery recovery_;
    std::function<void(Project&)> add_draws_;  ///< Puts the run that is under way into a recovery copy.
    bool loading_ = false;
    std::deque<Save> saves_;             ///< The first is under way.
    std::deque<TableEdit> table_edits_;  ///< Likewise.
    bool must_repeat_table_edit_ = false;
    QTimer autosave_;
    Task file_task_;
    Task save_task_;
    Task preview_task_;
    Task findings_task_;
    Answered<AreaPlan, AreaMeans> areas_;
    Answered<AreaPlan, AreaMeans> whole_;
    Answered<SamplingPlan, NextPlaces> next_;
    SourceWatch sources_;
    Task choice_task_;
    Task run_task_;
    Task validation_task_;
    Task export_task_;
};

}  // namespace bsps::ui
