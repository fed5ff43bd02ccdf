#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace bsps {

struct Progress {
    std::string phase;
    double fraction = 0;  ///< Of this phase. It can fall when a run finds that it needs more draws.
};
using ProgressSink = std::function<void(const Progress&)>;
using LogSink = std::function<void(const std::string&)>;

/// How long work reports progress and learns that it should stop. The default reports nothing and never stops.
class Job {
public:
    Job() = default;
    explicit Job(std::stop_token stop, ProgressSink sink = {}, LogSink log = {})
        : stop_(std::move(stop)), sink_(std::move(sink)), log_(std::move(log)) {}

    bool stopping() const { return stop_.stop_requested(); }
    /// Throws Stopped if a stop was requested.
    void check() const;
    /// Reports progress, then checks for a stop. The sink may be called from any thread.
    void report(const std::string& phase, double fraction) const;
    /// Says what a stage did or decided, if anyone listens. The sink may be called from any thread.
    void log(const std::string& line) const {
        if (log_) log_(line);
    }
    /// The same stop request, for a part of the work that should not report on its own.
    Job quiet() const { return Job(stop_); }
    /// The same job, with every report under this phase.
    Job renamed(const std::string& phase) const;
    /// A job for each of so many equal parts, which may run at once. This one reports their mean progress.
    std::vector<Job> parts(std::size_t count) const;
    /// The same reports, for work that must finish even though a stop was requested.
    Job unstoppable() const { return Job({}, sink_, log_); }

private:
    std::stop_token stop_;
    ProgressSink sink_;
    LogSink log_;
};

/// Estimates the time left in the current phase from its pace so far.
class TimeLeft {
public:
    /// Seconds, or nothing while the phase is too young to judge.
    std::optional<double> update(const Progress& progress);

private:
    std::string phase_;
    std::chrono::steady_clock::time_point start_;
};

}  // namespace bsps
