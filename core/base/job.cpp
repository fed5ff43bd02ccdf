#include "core/base/job.h"

#include <memory>
#include <mutex>
#include <numeric>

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

std::vector<Job> Job::parts(std::size_t count) const {
    const auto mutex = std::make_shared<std::mutex>();
    const auto fractions = std::make_shared<std::vector<double>>(count);
    std::vector<Job> result(count, quiet());
    for (std::size_t k = 0; k < count && sink_; ++k) {
        result[k].sink_ = [sink = sink_, mutex, fractions, k](const Progress& progress) {
            const std::scoped_lock lock(*mutex);
            (*fractions)[k] = progress.fraction;
            sink({progress.phase, std::accumulate(fractions->begin(), fractions->end(), 0.0) / fractions->size()});
        };
    }
    return result;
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
