#include <QEventLoop>
#include <QString>

// The verbs of a document that read or write files.
#include <filesystem>

#include "core/analysis/export.h"
#include "core/analysis/open.h"
#include "core/analysis/update.h"
#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/intake/background.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "core/settings/candidate_text.h"
#include "ui/base/text.h"
#include "ui/document/document.h"

namespace bsps::ui {

void Document::set_loading(bool loading) {
    if (assign_if_changed(loading_, loading)) Q_EMIT loading_changed();
}

/// `read` gives the project, and the path that it is saved under, if any.
void Document::load(const std::function<std::pair<Project, QString>(const Job&)>& read,
                    const std::function<void()>& then) {
    table_edits_.clear();
    file_task_.start(read, [this, then](std::pair<Project, QString> opened) {
        replace(std::move(opened.first), opened.second);
        if (then) then();
    });
    set_loading(true);
}

void Document::open(const QString& path) {
    load([path, file = path.toStdString()](const Job& job) {
        return is_project_file(file) ? std::pair(load_project(file, job), path)
                                     : std::pair(start_project(file, job), QString());
    });
}

void Document::open_example(const Example& example) {
    load([example, path = bundled_file("examples/" + example.file).toStdString()](const Job& job) {
        std::vector<Given> given;
        for (auto [flag, text] : example.options) {
            replace_all(text, "$", std::filesystem::path(path).parent_path().string());
            given.push_back({flag, text});
        }
        Project project = start_project(path, job, parse_options(given, nullptr).reading);
        project.settings = parse_options(given, project.table.get(), {.settings = project.settings}).settings;
        project.title = example.title.toStdString();
        project.settings.crs = example.crs.toStdString();
        project.settings.response = example.response.toStdString();
        if (!example.rasters.empty()) project.settings.candidates.clear();
        for (const QString& raster : example.rasters) {
            const std::string name = raster.toStdString();
            project.settings.candidates.push_back(
                candidate_from_file(name, std::filesystem::path(path).replace_filename(name + ".tif").string()));
        }
        return std::pair(project, QString());
    });
}

void Document::recover(const QString& path) {
    load([file = path.toStdString()](const Job& job) { return std::pair(load_project(file, job), QString()); },
         [this, path] {
             recovery_.adopt(path);
             undo_.resetClean();
         });
}

void Document::save(const QString& path) {
    saves_.push_back({path, project_});
    if (saves_.size() == 1) start_save();
}

void Document::start_save() {
    const Save& next = saves_.front();
    const QString origin = next.is_of_open_project ? path_ : QString();
    save_task_.start(
        [project = next.project, file = next.path.toStdString(), origin = origin.toStdString()](const Job& job) {
            check_output(file, true, input_paths(*project.table, project.settings));
            save_project(project, file, job, origin);
            return true;
        },
        [this](bool) { saves_.front().succeeded = true; });
}

void Document::end_save() {
    const Save done = std::move(saves_.front());
    saves_.pop_front();
    if (!done.succeeded) saves_.clear();
    if (done.succeeded && done.is_of_open_project) {
        path_ = done.path;
        if (done.project == project_) {
            undo_.setClean();
            recovery_.discard();
        } else {
            // The step of the undo stack that was last saved is no longer what the file holds.
            undo_.resetClean();
            schedule_autosave();
        }
    }
    const bool is_last = saves_.empty();
    if (!is_last) start_save();
    Q_EMIT changed();
    if (done.succeeded) Q_EMIT saved(done.path);
    if (is_last) Q_EMIT saves_ended(done.succeeded);
}

void Document::reread(const std::function<void(ReadOptions&)>& change) {
    ReadOptions wanted = project_.reading;
    change(wanted);
    if (wanted == project_.reading && table_edits_.empty()) return;
    queue_table_edit({tr("change how the file is read"), [change](Project& project, const Job& job) {
                          ReadOptions options = project.reading;
                          change(options);
                          if (options != project.reading)
                              adopt_table(project, reread_table(project, options, job), options);
                      }});
}

void Document::draw_background(const std::function<void(Settings&)>& change) {
    queue_table_edit({tr("draw background points"), [change](Project& project, const Job& job) {
                          change(project.settings);
                          project.table =
                              std::make_shared<Table>(with_background(*project.table, project.settings, job));
                          forget_attached_values(project.settings);
                      }});
}

void Document::update_from(const QString& path, bool accept_losses) {
    if (!may_run()) return;
    // The worker leaves the message here, and the edit is then an empty one.
    const auto doubt = std::make_shared<QString>();
    const auto change = [file = path.toStdString(), accept_losses, doubt](Project& project, const Job& job) {
        try {
            reread_sources(project, file, accept_losses, job);
        } catch (const SuspectUpdate& error) {
            *doubt = for_window(error.what());
        }
    };
    queue_table_edit({tr("read the data again"), change, [this, path, doubt] {
                          if (!doubt->isEmpty()) {
                              Q_EMIT update_doubted(*doubt, path);
                          } else if (!project_.runs.empty()) {
                              start_run();
                          }
                      }});
}

void Document::queue_table_edit(TableEdit table_edit) {
    if (!is_open() || loading_) return;
    table_edits_.push_back(std::move(table_edit));
    if (table_edits_.size() == 1) start_table_edit();
}

void Document::start_table_edit() {
    const auto data_of = [](auto& project) { return std::tie(project.table, project.reading, project.settings); };
    file_task_.start(
        [before = project_, change = table_edits_.front().change](const Job& job) {
            Project after = before;
            change(after, job);
            return after;
        },
        [this, data_of, before = project_](const Project& after) {
            must_repeat_table_edit_ = data_of(before) != data_of(project_);
            if (must_repeat_table_edit_) return;
            const TableEdit done = table_edits_.front();
            edit(done.name, [&](Project& project) { data_of(project) = data_of(after); });
            if (done.then) done.then();
        });
}

void Document::end_file_job(bool stopped) {
    set_loading(false);
    if (stopped) table_edits_.clear();
    const bool is_done = !std::exchange(must_repeat_table_edit_, false);
    if (is_done && !table_edits_.empty()) table_edits_.pop_front();
    if (!table_edits_.empty()) start_table_edit();
}

bool Document::may_export() {
    if (export_task_.busy()) Q_EMIT export_task_.failed(tr("Another export is under way. Let it finish, or stop it."));
    return !export_task_.busy();
}

void Document::export_file(const QString& path, const FileWriter& write, const Export& command) {
    if (path.isEmpty() || !is_open() || !may_export()) return;
    std::vector<std::string> inputs = input_paths(*project_.table, project_.settings);
    inputs.push_back(path_.toStdString());
    inputs.insert(inputs.end(),
                  {project_.questions.areas.by, project_.questions.next_among, project_.relief, project_.logo});
    inputs.insert(inputs.end(), project_.overlays.begin(), project_.overlays.end());
    export_task_.start(
        [write, inputs, target = path.toStdString(), is_marked = command.byte_order_mark](const Job& job) {
            const QEventLoop loop;  // Qt's text layout starts timers, which a thread can have only with a loop
            // The file dialog has asked before replacing the target, but knows nothing of the files beside it.
            const bool overwrite = std::filesystem::exists(target);
            check_export(target, overwrite, inputs);
            StagedFile file(target, overwrite, is_marked);
            Notices warnings = write(file, job);
            job.check();
            file.commit();
            return warnings;
        },
        [this, path, command, run = followed_](const Notices& warnings) {
            if (!command.verb.empty() && run == followed_)
                exports_.emplace_back(command)
                    .flags.add(command.output_flag, path.toStdString())
                    .add_word("--overwrite");
            Q_EMIT exported(path, warnings);
        });
}

std::string Document::commands() const {
    std::string lines = repeat_command(project_, *followed_);
    for (const Export& each : exports_) {
        const bool saved = each.needs_project && !path_.isEmpty();
        std::vector<std::string> words{"bsps", each.verb, saved ? path_.toStdString() : "result.gpkg"};
        words.insert(words.end(), each.flags.words().begin(), each.flags.words().end());
        if (each.byte_order_mark) words.emplace_back("--bom");
        if (language_code() != "en") words.insert(words.end(), {"--language", language_code()});
        lines += "\n" + shell_line(words);
        if (each.needs_project && (!saved || modified()))
            lines += "  # " + say("Save the project first: this file shows your own slides or validation.");
    }
    return lines;
}

}  // namespace bsps::ui
