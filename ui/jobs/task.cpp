#include "ui/jobs/task.h"

#include <QDateTime>
#include <QMetaObject>
#include <QObject>
#include <QPointer>
#include <QScopedValueRollback>
#include <QTimer>
#include <Qt>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <deque>
#include <memory>

#include "core/base/assign.h"
#include "core/base/error.h"
#include "ui/base/text.h"

namespace bsps::ui {
namespace {

int busy_tasks = 0;

std::deque<std::pair<QPointer<QObject>, std::function<void()>>>& waiting_steps() {
    static std::deque<std::pair<QPointer<QObject>, std::function<void()>>> steps;
    return steps;
}

void take_turn() {
    const auto [owner, step] = waiting_steps().front();
    if (owner) step();
    waiting_steps().pop_front();
    if (!waiting_steps().empty()) QTimer::singleShot(2, take_turn);
}

}  // namespace

void in_turn(QObject* owner, std::function<void()> step) {
    waiting_steps().emplace_back(owner, std::move(step));
    if (waiting_steps().size() == 1) QTimer::singleShot(2, take_turn);
}

Task::~Task() {
    stop();
    workers_.clear();
    busy_tasks -= busy_ ? 1 : 0;
}

int Task::busy_count() {
    return busy_tasks + static_cast<int>(waiting_steps().size());
}

void Task::set_busy(bool busy) {
    if (!assign_if_changed(busy_, busy)) return;
    busy_tasks += busy ? 1 : -1;
    Q_EMIT busy_changed();
}

void Task::stop() {
    for (Worker& worker : workers_) worker.thread.request_stop();
}

void Task::cancel() {
    stop();
    ++current_;
    set_busy(false);
}

void Task::clear() {
    cancel();
    Q_EMIT cleared();
}

void Task::send(std::function<void()> action) {
    const std::scoped_lock lock(mutex_);
    mail_.push_back(std::move(action));
    QMetaObject::invokeMethod(this, "deliver", Qt::QueuedConnection);
}

void Task::deliver() {
    std::unique_lock lock(mutex_);
    const std::function<void()> action = std::move(mail_.front());
    mail_.pop_front();
    lock.unlock();
    action();
}

void Task::post(std::size_t number, std::function<void()> action) {
    send([this, number, action = std::move(action)] {
        if (number == current_) action();
    });
}

std::function<void(std::function<void()>)> Task::courier() {
    return [this, number = current_ + 1](std::function<void()> action) { post(number, std::move(action)); };
}

void Task::finish(std::size_t number, const std::function<void()>& outcome) {
    workers_.remove_if([&](const Worker& worker) { return worker.number == number; });
    if (number != current_) return;
    set_busy(false);
    if (outcome) outcome();
    const QScopedValueRollback ending(is_ending_, true);
    Q_EMIT ended(!outcome);
}

void Task::launch(Step step) {
    if (!is_ending_) Q_EMIT cleared();
    stop();
    const std::size_t number = ++current_;
    time_left_ = {};
    const auto last_report = std::make_shared<std::atomic<qint64>>(0);
    const ProgressSink sink = [this, number, last_report](const Progress& progress) {
        const qint64 now = QDateTime::currentMSecsSinceEpoch();
        if (now - *last_report < 40 && progress.fraction > 0) return;
        *last_report = now;
        post(number, [this, progress] {
            Q_EMIT progressed(qs(progress.phase), progress.fraction, time_left_.update(progress).value_or(-1));
        });
    };
    workers_.push_back(
        {number, std::jthread([this, number, sink, step = std::move(step)](const std::stop_token& stop) mutable {
             std::function<void()> outcome;
             try {
                 outcome = step(Job(stop, sink));
             } catch (const Stopped&) {
                 outcome = nullptr;
             } catch (const std::exception& error) {
                 outcome = [this, message = for_window(explain(error))] { Q_EMIT failed(message); };
             }
             step = nullptr;  // large captures are freed here, not while the window waits
             send([this, number, outcome = std::move(outcome)] { finish(number, outcome); });
         })});
    set_busy(true);
}

}  // namespace bsps::ui
