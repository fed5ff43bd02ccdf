#include <QEventLoop>
#include <QString>

// The verbs of a document that read or write files.
#include <filesystem>

#include "core/analysis/export.h"
#include "core/analysis/open.h"
#include "core/base/text.h"
#include "core/intake/background.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "core/settings/candidate_text.h"
#include "ui/base/text.h"
#include "ui/document/document.h"

namespace bsps::ui {

void Document::open(const QString& path) {
    file_task_.start(
        [file = path.toStdString()](const Job& job) {
            const bool saved = is_project_file(file);
            return std::pair(saved ? load_project(file, job) : start_project(file, job), saved);
        },
        [this, path](std::pair<Project, bool> opened) {
            replace(std::move(opened.first), opened.second ? path : QString());
        });
}

void Document::open_example(const Example& example) {
    file_task_.start(
        [example, path = bundled_file("examples/" + example.file).toStdString()](const Job& job) {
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
            return project;
        },
        [this](Project project) { replace(std::move(project), {}); });
}

void Document::recover(const QString& path) {
    file_task_.start([file = path.toStdString()](const Job& job) { return load_project(file, job); },
                     [this, path](Project project) {
                         replace(std::move(project), {});
                         recovery_.adopt(path);
                         undo_.resetClean();
                     });
}

void Document::save(const QString& path, const std::function<void()>& saved) {
    save_task_.start(
        [project = project_, file = path.toStdString(), origin = path_.toStdString()](const Job& job) {
            check_output(file, true, input_paths(*project.table, project.settings));
            save_project(project, file, job, origin);
            return project;
        },
        [this, path, saved](const Project& written) {
            path_ = path;
            if (written == project_) {
                undo_.setClean();
                recovery_.discard();
            }
            Q_EMIT changed();
            Q_EMIT announced(tr("Saved %1").arg(path));
            if (saved) saved();
        });
}

void Document::reread(const ReadOptions& options) {
    file_task_.start([project = project_, options](const Job& job) { return reread_table(project, options, job); },
                     [this, options](const std::shared_ptr<const Table>& table) {
                         edit(tr("change how the file is read"),
                              [&](Project& project) { adopt_table(project, table, options); });
                     });
}

void Document::draw_background(const Settings& settings) {
    file_task_.start([table = project_.table, settings](
                         const Job& job) { return std::make_shared<Table>(with_background(*table, settings, job)); },
                     [this, settings](const std::shared_ptr<const Table>& table) {
                         edit(tr("draw background points"), [&](Project& project) {
                             project.table = table;
                             project.settings = settings;
                             for (Attachment& raster : project.settings.covariates) raster.values.reset();
                             for (CandidateSpec& spec : project.settings.candidates) {
                                 if (spec.attachment) spec.attachment->values.reset();
                             }
                         });
                     });
}

bool Document::may_export() {
    if (export_task_.busy()) Q_EMIT export_task_.failed(tr("Another export is under way. Let it finish, or stop it."));
    return !export_task_.busy();
}

void Document::export_file(const QString& path, const std::function<Notices(const StagedFile&, const Job&)>& write,
                           const Export& command) {
    if (path.isEmpty() || !is_open() || !may_export()) return;
    std::vector<std::string> inputs = input_paths(*project_.table, project_.settings);
    inputs.push_back(path_.toStdString());
    inputs.push_back(project_.questions.areas.by);
    inputs.insert(inputs.end(), project_.overlays.begin(), project_.overlays.end());
    export_task_.start(
        [write, inputs, target = path.toStdString()](const Job& job) {
            const QEventLoop loop;  // Qt's text layout starts timers, which a thread can have only with a loop
            // The file dialog has asked before replacing the target, but knows nothing of the files beside it.
            const bool overwrite = std::filesystem::exists(target);
            check_export(target, overwrite, inputs);
            StagedFile file(target, overwrite);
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
        if (language_code() != "en") words.insert(words.end(), {"--language", language_code()});
        lines += "\n" + shell_line(words);
        if (each.needs_project && (!saved || modified()))
            lines += "  # " + say("Save the project first: this file shows your own slides or validation.");
    }
    return lines;
}

}  // namespace bsps::ui
