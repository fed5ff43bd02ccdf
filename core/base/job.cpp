#include "core/base/job.h"

#include "core/base/error.h"
#include "core/base/language.h"

namespace bsps {

void Job::check() const {
    if (stopping()) throw Stopped();
}

void Job::report(const std::string& phase, double fraction) const {
    if (sink_) sink_({std::string(translated(phase)), fraction});
    check();
}

Job Job::renamed(const std::string& phase) const {
    if (!sink_) return *this;
    return Job(
        stop_,
        [sink = sink_, phase](const Progress& progress) {
            sink({std::string(translated(phase)), progress.fraction});
        },
        log_);
}

std::optional<double> TimeLeft::update(const Progress& progress) {
    const auto now = std::chrono::steady_clock::now();
    if (progress.phase != phase_) {
        phase_ = progress.phase;
        start_ = now;
    }
    const double elapsed = std::chrono::duration<double>(now - start_).count();
    if (elapsed < 0.3 || progress.fraction <= 0) return std::nullopt;
    return elapsed * (1 - progress.fraction) / progress.fraction;
}

}  // namespace bsps
