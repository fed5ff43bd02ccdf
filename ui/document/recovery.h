#pragma once

#include <QLockFile>
#include <QString>
#include <QStringList>

#include <memory>
#include <thread>

#include "core/project/project.h"
#include "ui/jobs/task.h"

namespace bsps::ui {

/// Keeps a copy of unsaved work in the user's data folder, which only a crash leaves behind.
class Recovery {
public:
    Recovery();
    ~Recovery();
    Recovery(const Recovery&) = delete;
    Recovery& operator=(const Recovery&) = delete;

    /// In the background. While a copy is being written, the latest project waits its turn.
    void keep(const Project& project);
    void discard();
    /// It fails when a copy cannot be written.
    Task& task() { return *task_; }
    /// Takes over the copy of a crashed session, so that it is removed once its work is saved or given up.
    void adopt(const QString& path);

    /// The copies of sessions that are no longer running, newest first.
    static QStringList abandoned();

private:
    QString path_;
    QLockFile lock_;
    std::optional<Project> waiting_;
    std::jthread remover_;
    std::unique_ptr<Task> task_ = std::make_unique<Task>();
};

}  // namespace bsps::ui
