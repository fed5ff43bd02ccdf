#pragma once

#include <memory>
#include <optional>

#include "core/base/assign.h"
#include "core/project/run.h"
#include "ui/jobs/task.h"

namespace bsps::ui {

/// What a plan comes to for a run, worked out in the background whenever either changes.
template <class Plan, class Result>
class Answered {
public:
    using Work = std::function<Result(const Run&, const Plan&, const Job&)>;

    /// Returns whether the result has been withdrawn. `done` is called when the new one is in.
    bool follow(const std::shared_ptr<const Run>& run, const std::optional<Plan>& plan, const Work& work,
                const std::function<void()>& done) {
        if (!assign_if_changed(asked_, std::pair(run, plan))) return false;
        result_.reset();
        task_.clear();
        if (!run || !plan) return true;
        task_.start(
            [run, own = *plan, work](const Job& job) { return std::make_shared<const Result>(work(*run, own, job)); },
            [this, done](std::shared_ptr<const Result> result) {
                result_ = std::move(result);
                done();
            });
        return true;
    }

    /// Null while it is being worked out, if that failed, or if nothing is asked.
    const std::shared_ptr<const Result>& result() const { return result_; }
    Task& task() { return task_; }
    bool busy() const { return task_.busy(); }

private:
    std::pair<std::shared_ptr<const Run>, std::optional<Plan>> asked_;
    std::shared_ptr<const Result> result_;
    Task task_;
};

}  // namespace bsps::ui
