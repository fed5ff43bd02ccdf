#include "app/cli/terminal.h"

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include "core/base/assign.h"
#include "core/narrative/json.h"

namespace bsps::cli {
namespace {

std::string line_of(const Json& event) {
    return event.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

Terminal::Terminal()
    : interrupts_([this] {
          if (!stop_.request_stop()) std::_Exit(130);
      }) {}

Terminal::~Terminal() {
    clear();
}

Job Terminal::job() {
    if (verbose_)
        return Job(
            stop_.get_token(), [this](const Progress& progress) { show(progress); },
            [this](const std::string& line) { log(line); });
    if (!json_ && !os::errors_go_to_a_terminal()) return Job(stop_.get_token());
    return Job(stop_.get_token(), [this](const Progress& progress) { show(progress); });
}

void Terminal::log(const std::string& line) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    say(fmt::format("[{:7.2f} s] {}", elapsed.count(), line));
}

void Terminal::show(const Progress& progress) {
    std::unique_lock lock(mutex_);
    if (verbose_ && !json_) {
        // The log takes the place of the bar.
        const bool begins = assign_if_changed(phase_, progress.phase);
        lock.unlock();
        if (begins) log(progress.phase);
        return;
    }
    const std::optional<double> seconds = time_left_.update(progress);
    const auto now = std::chrono::steady_clock::now();
    const bool new_phase = json_ && assign_if_changed(phase_, progress.phase);
    if (new_phase) std::cerr << line_of({{"event", "phase"}, {"phase", phase_}});
    if (!new_phase && now - last_shown_ < std::chrono::milliseconds(100)) return;
    last_shown_ = now;
    const double fraction = std::fmin(std::fmax(progress.fraction, 0.0), 1.0);
    if (json_) {
        std::cerr << line_of(
            {{"event", "progress"}, {"fraction", fraction}, {"seconds_left", seconds ? Json(*seconds) : Json()}});
        return;
    }
    bar_is_shown_ = true;
    constexpr std::size_t width = 24;
    const std::string bar(static_cast<std::size_t>(fraction * width), '#');
    std::cerr << fmt::format("\r\033[K{:<28.28} [{:<{}}]{}", progress.phase, bar, width,
                             seconds ? " " + bsps::say("{:.0f} s left", *seconds + 0.5) : "")
              << std::flush;
}

void Terminal::clear() {
    const std::scoped_lock lock(mutex_);
    if (bar_is_shown_) std::cerr << "\r\033[K" << std::flush;
    bar_is_shown_ = false;
}

void Terminal::send(const std::string& event) {
    const std::scoped_lock lock(mutex_);
    std::cerr << event;
}

void Terminal::fail(const std::string& reason) {
    json_ ? send(line_of({{"event", "error"}, {"message", reason}})) : say("bsps: " + reason);
}

void Terminal::say(const std::string& line) {
    if (json_) {
        send(line_of({{"event", "message"}, {"message", line}}));
        return;
    }
    clear();
    // Messages quote the user's cells, whose control characters must not reach the terminal.
    std::string safe = line;
    std::ranges::replace_if(
        safe, [](unsigned char c) { return c < 0x20 && c != '\t'; }, ' ');
    send(safe + '\n');
}

void Terminal::warn(const Notices& warnings) {
    for (const Notice& notice : warnings) {
        json_ ? send(line_of({{"event", "warning"}, {"code", name_of(notice.code)}, {"message", notice.message}}))
              : say(fmt::format("warning [{}]: {}", name_of(notice.code), notice.message));
    }
}

void Terminal::print(const std::string& text) {
    clear();
    if (!(std::cout << text << std::flush)) refuse("Cannot write to standard output.");
}

}  // namespace bsps::cli
