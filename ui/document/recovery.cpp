#include "ui/document/recovery.h"

#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QStandardPaths>
#include <QUuid>

#include "core/project/project_file.h"

namespace bsps::ui {
namespace {

QDir folder() {
    return {QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery"};
}

}  // namespace

Recovery::Recovery()
    : path_(folder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".gpkg")), lock_(path_ + ".lock") {
    folder().mkpath(".");
    lock_.tryLock();
    QObject::connect(task_.get(), &Task::busy_changed, task_.get(), [this] {
        if (task_->busy() || !waiting_) return;
        const Project next = std::move(*waiting_);
        waiting_.reset();
        keep(next);
    });
}

Recovery::~Recovery() {
    task_.reset();
    QFile::remove(path_);
}

void Recovery::keep(const Project& project) {
    if (task_->busy()) {
        waiting_ = project;
        return;
    }
    task_->start(
        [project, path = path_.toStdString()](const Job& job) {
            // Runs that are not complete get no point layer, which is most of the time that a save takes.
            Project copy = project;
            for (std::shared_ptr<const Run>& run : copy.runs) run = std::make_shared<Run>(run->stored());
            try {
                save_project(copy, path, job);
            } catch (const InputError& error) {
                refuse("Unsaved work is not safe from a crash, so save the project now. {}", error.what());
            }
            return true;
        },
        [](bool) {});
}

void Recovery::discard() {
    waiting_.reset();
    task_->cancel();
    // Freeing a large file's blocks takes long enough to be felt.
    const QString bin = folder().filePath(QUuid::createUuid().toString(QUuid::Id128));
    if (!QFile::rename(path_, bin)) return;
    // It waits for the last remover, so that the window need not.
    remover_ = std::jthread([bin, earlier = std::move(remover_)] { QFile::remove(bin); });
}

void Recovery::adopt(const QString& path) {
    discard();
    QFile::rename(path, path_);
}

QStringList Recovery::abandoned() {
    QStringList paths;
    for (const QFileInfo& file : folder().entryInfoList({"*.gpkg"}, QDir::Files, QDir::Time)) {
        QLockFile lock(file.filePath() + ".lock");
        lock.setStaleLockTime(0);
        if (lock.tryLock()) paths.append(file.filePath());
    }
    return paths;
}

}  // namespace bsps::ui
