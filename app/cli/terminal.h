#pragma once

#include <mutex>

#include "core/base/error.h"
#include "core/base/job.h"
#include "core/base/system.h"

namespace bsps::cli {

/// Shows progress on standard error if that is a terminal, and turns Ctrl-C into a request to stop.
/// Create it before any other thread starts. A second Ctrl-C ends the process at once.
class Terminal {
public:
    Terminal();
    ~Terminal();
    Terminal(const Terminal&) = delete;
    Terminal& operator=(const Terminal&) = delete;

    /// From now on, standard error gets one JSON object a line, for another program to read.
    void speak_json() { json_ = true; }
    /// From now on, jobs log each stage and decision.
    void be_verbose() { verbose_ = true; }
    Job job();
    void warn(const Notices& warnings);
    /// To standard error.
    void say(const std::string& line);
    /// Why the command ends.
    void fail(const std::string& reason);
    /// To standard output. Throws InputError if it cannot be written.
    void print(const std::string& text);

private:
    void show(const Progress& progress);
    void log(const std::string& line);
    void clear();
    void send(const std::string& event);

    bool json_ = false;
    bool verbose_ = false;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    std::string phase_;
    std::mutex mutex_;
    std::stop_source stop_;
    TimeLeft time_left_;
    std::chrono::steady_clock::time_point last_shown_;
    bool bar_is_shown_ = false;
    os::Interrupts interrupts_;
};

}  // namespace bsps::cli
