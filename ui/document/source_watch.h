#pragma once

#include <QFileSystemWatcher>
#include <QObject>
#include <QTimer>

#include "core/project/project.h"
#include "ui/jobs/task.h"

namespace bsps::ui {

/// Notices when the files that a project was made from change.
class SourceWatch : public QObject {
    Q_OBJECT

public:
    SourceWatch();

    /// Call it with each new state of the project.
    void follow(const Project& project);
    /// Compares the data file with the project's table, in the background.
    void look();
    /// The name of a file that has changed; empty if none has.
    const QString& changed_file() const { return changed_file_; }

Q_SIGNALS:
    void changed();

private:
    void notice(const QString& path);
    void watch_all();
    void set_changed_file(const QString& name);

    Project project_;
    QStringList paths_;  ///< The table's comes first.
    QString changed_attachment_;
    QString changed_file_;
    std::weak_ptr<const Table>
        outdated_table_;  ///< The last that was older than a file, and which an undo may bring back.
    QString outdated_attachment_;
    QFileSystemWatcher watcher_;
    QTimer rest_;  ///< A file is looked at once its writer has paused.
    Task task_;
};

}  // namespace bsps::ui
