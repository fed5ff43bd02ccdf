#include "core/analysis/fit.h"

#include <chrono>

#include "core/inference/engine.h"

namespace bsps {
namespace {

using Clock = std::chrono::steady_clock;

void sample(Run& run, const EngineOptions& options, const Job& job, const RunWatcher& watcher) {
    const auto wait = std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(watcher.seconds));
    Clock::time_point due = Clock::now() + wait;
    Clock::time_point asked;
    const Watcher snapshots{[&] { return watcher.receive && (asked = Clock::now()) >= due; },
                            [&](Posterior posterior) {
                                Run partial = run;
                                partial.posterior = std::make_shared<Posterior>(std::move(posterior));
                                partial.stopped = true;
                                watcher.receive(std::move(partial));
                                due = Clock::now() + std::max(wait, 20 * (Clock::now() - asked));
                            }};
    {
        // The only rows that the engine ever sees.
        const std::vector<std::size_t> training = run.data->rows_with(Role::train);
        Problem problem = make_problem(run.data->observations(training), options, job);
        problem.source_row = select(training, problem.source_row);
        run.posterior = std::make_shared<Posterior>(infer(problem, options, job, snapshots, run.posterior.get()));
    }
    run.stopped = job.stopping() && options.method != Method::vb;
    run.complete(job.unstoppable());
}

}  // namespace

std::shared_ptr<const Run> fit_prepared(std::shared_ptr<const Table> table, const Settings& settings, Prepared prepared,
                                        const Job& job, const RunWatcher& watcher) {
    auto models = build_models(*table, settings, prepared, job);
    const auto run = std::make_shared<Run>(Run{settings, std::move(prepared.recipe), std::move(table),
                                               std::make_shared<Dataset>(std::move(prepared.data)), std::move(models)});
    sample(*run, settings.engine, job, watcher);
    return run;
}

std::shared_ptr<const Run> fit(std::shared_ptr<const Table> table, const Settings& settings, const Job& job,
                               const RunWatcher& watcher) {
    Prepared prepared = prepare(*table, settings, job);
    return fit_prepared(std::move(table), settings, std::move(prepared), job, watcher);
}

std::shared_ptr<const Run> continue_run(const Run& run, std::optional<std::size_t> draws, const Job& job,
                                        const RunWatcher& watcher) {
    if (run.posterior->chains.empty()) refuse("A quick fit has no draws to add to. Run the full method instead.");
    const auto longer = std::make_shared<Run>(run.stored());
    for (const ChainRecord& chain : run.posterior->chains) longer->earlier_draws.push_back(chain.draws);
    EngineOptions options = run.settings.engine;
    options.draws = draws;
    sample(*longer, options, job, watcher);
    return longer;
}

}  // namespace bsps
