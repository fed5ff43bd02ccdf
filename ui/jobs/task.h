#pragma once

#include <QObject>
#include <QString>

#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "core/base/job.h"

namespace bsps::ui {

/// Background work of which only the latest matters. Jobs are numbered: starting one asks the last to stop, and drops
/// its result. Work must use only what it has captured by value. Destruction stops and waits for all of it.
class Task : public QObject {
    Q_OBJECT

public:
    explicit Task(QObject* parent = nullptr) : QObject(parent) {}
    ~Task() override;
    Task(const Task&) = delete;
    Task& operator=(const Task&) = delete;

    /// Runs `work(job)` on another thread, then `done(result)` on this one.
    template <class Work, class Done>
    void start(Work work, Done done) {
        launch([work = std::move(work), done = std::move(done)](const Job& job) -> std::function<void()> {
            return [done, result = std::make_shared<decltype(work(job))>(work(job))] { done(std::move(*result)); };
        });
    }
    /// Asks the job to stop, and takes whatever result it then gives.
    void stop();
    /// Asks the job to stop, and drops its result.
    void cancel();
    /// Cancels the job, and withdraws what was said of an earlier one's failure.
    void clear();
    bool busy() const { return busy_; }
    /// For the job that is started next: a function that it may call to run something on this thread while it is
    /// current.
    std::function<void(std::function<void()>)> courier();

    /// How many tasks in the program are busy, and how many steps wait for their turn.
    static int busy_count();

Q_SIGNALS:
    /// `seconds_left` is negative while it is unknown.
    void progressed(const QString& phase, double fraction, double seconds_left);
    void failed(const QString& message);
    void busy_changed();
    /// After the current job's result or failure has been delivered, or it has stopped without either.
    void ended(bool stopped);
    /// What was said of a failure no longer holds. A new job brings this about, unless it is started from `ended`: it
    /// was then queued, and the user has not yet seen the message.
    void cleared();

private:
    using Step = std::function<std::function<void()>(const Job&)>;
    struct Worker {
        std::size_t number;
        std::jthread thread;
    };

    void launch(Step step);
    /// From any thread. `post` drops the action if its job is no longer current.
    void send(std::function<void()> action);
    void post(std::size_t number, std::function<void()> action);
    Q_INVOKABLE void deliver();
    void finish(std::size_t number, const std::function<void()>& outcome);
    void set_busy(bool busy);

    std::size_t current_ = 0;
    bool busy_ = false;
    bool is_ending_ = false;
    TimeLeft time_left_;
    std::mutex mutex_;
    std::list<std::function<void()>> mail_;
    std::list<Worker> workers_;
};

/// For work that only the UI thread can do. Queued steps run one to a turn of the event loop, so that input is handled
/// between them. A step is dropped if its owner is gone.
void in_turn(QObject* owner, std::function<void()> step);

}  // namespace bsps::ui
