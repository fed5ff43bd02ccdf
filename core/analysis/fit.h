#pragma once

#include <functional>
#include <memory>

#include "core/intake/prepare.h"
#include "core/project/run.h"

namespace bsps {

/// Lets the caller see a run as it goes.
struct RunWatcher {
    /// Gets the run so far, stored but not complete, and marked as stopped. Called on the fitting thread.
    std::function<void(Run)> receive;
    /// The least time between calls. They are also spaced so as to take at most a twentieth of the run.
    double seconds = 1;
};

/// With automatic settings, the run has those that were chosen.
/// Checks the data, builds any built-in candidates, fits the synthesis, predicts every row and scores it.
/// On a stop request, returns the draws made so far; throws Stopped if there are none.
std::shared_ptr<const Run> fit(std::shared_ptr<const Table> table, const Settings& settings, const Job& job = {},
                               const RunWatcher& watcher = {});

/// The same from a table that has been prepared, for its scores alone: it has no refit, and no account of its
/// covariates and candidates.
std::shared_ptr<const Run> fit_prepared(std::shared_ptr<const Table> table, const Settings& settings, Prepared prepared,
                                        const Job& job, const RunWatcher& watcher = {});

/// Adds `draws` to each chain or, if empty, half as many again and as many more as it takes to converge.
/// The model stays as it is, but a run of an earlier default model is fitted afresh, with a warning.
/// Throws InputError for a quick fit, which has no chains.
std::shared_ptr<const Run> continue_run(const Run& run, std::optional<std::size_t> draws, const Job& job = {},
                                        const RunWatcher& watcher = {});

}  // namespace bsps
