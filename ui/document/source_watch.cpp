#include "ui/document/source_watch.h"

#include <QFileInfo>

#include "core/analysis/update.h"
#include "core/base/assign.h"
#include "core/project/command.h"
#include "ui/base/text.h"

namespace bsps::ui {

SourceWatch::SourceWatch() {
    rest_.setSingleShot(true);
    rest_.setInterval(400);
    connect(&rest_, &QTimer::timeout, this, [this] {
        // A file that was replaced by another is no longer watched.
        watch_all();
        look();
    });
    connect(&watcher_, &QFileSystemWatcher::fileChanged, this, &SourceWatch::notice);
}

void SourceWatch::follow(const Project& project) {
    const bool has_other_table = project.table != project_.table;
    project_ = {.table = project.table, .reading = project.reading};
    if (has_other_table) {
        task_.cancel();
        // A new table comes with all its attached files read afresh.
        const bool is_outdated = project.table && project.table == outdated_table_.lock();
        changed_attachment_ = is_outdated ? outdated_attachment_ : QString();
        set_changed_file({});
        if (is_outdated) look();
    }
    QStringList paths = project.table ? qs(input_paths(*project.table, project.settings)) : QStringList();
    paths.removeDuplicates();
    if (assign_if_changed(paths_, paths)) watch_all();
}

void SourceWatch::watch_all() {
    if (const QStringList watched = watcher_.files(); !watched.isEmpty()) watcher_.removePaths(watched);
    for (const QString& path : paths_) {
        if (QFileInfo(path).isFile()) watcher_.addPath(path);
    }
}

void SourceWatch::notice(const QString& path) {
    if (path != paths_.value(0)) changed_attachment_ = path;
    rest_.start();
}

void SourceWatch::look() {
    if (!project_.table) return;
    task_.start(
        [project = project_, attachment = changed_attachment_](const Job& job) {
            if (has_source_changed(project, job)) return qs(project.table->file_name());
            return QFileInfo::exists(attachment) ? QFileInfo(attachment).fileName() : QString();
        },
        [this](const QString& name) {
            if (!name.isEmpty())
                std::tie(outdated_table_, outdated_attachment_) = std::tie(project_.table, changed_attachment_);
            set_changed_file(name);
        });
}

void SourceWatch::set_changed_file(const QString& name) {
    if (assign_if_changed(changed_file_, name)) Q_EMIT changed();
}

}  // namespace bsps::ui
