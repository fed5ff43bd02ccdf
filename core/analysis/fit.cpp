#include "core/analysis/fit.h"

#include <chrono>

#include "core/assessment/cutoff.h"
#include "core/base/system.h"
#include "core/data/study_area.h"
#include "core/inference/engine.h"
#include "core/intake/outlying_rows.h"
#include "core/intake/row_order.h"
#include "core/selection/choose.h"
#include "core/selection/select_model.h"
#include "core/settings/options.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

using Clock = std::chrono::steady_clock;

/// A stop leaves the run without its rival, and with its draws.
void add_rival(Run& run, Problem problem, const Job& job) {
    try {
        const Dataset& data = *run.data;
        const bool in_sample = data.rows_with(Role::test).empty();
        const Predictor rival(std::make_shared<Posterior>(fit_constant_weights(
                                  std::move(problem), *run.posterior, run.settings.engine.seed, in_sample, job)),
                              nullptr, data, run.settings.level);
        run.constant_weights = {honest_predictions(rival.kriger(), data), rival.kriger().mean_hyper().tail()};
        if (!data.family->classes || in_sample) return;
        const Rows training = data.rows_with(Role::train);
        run.constant_weights.cutoff =
            best_cutoff(select(rival.predict(data, job.quiet()).predicted, training), select(data.observed, training));
    } catch (const Stopped&) {
        if (run.approximate()) throw;
    }
}

void log_decisions(const Decisions& decisions, const Job& job) {
    for (const Decision& decision : decisions) job.log(decision.text());
}

/// The run's training rows, which are the only ones that the engines ever see, under its model. A run that has no
/// posterior yet gets its model chosen.
Problem problem_of(Run& run, const EngineOptions& options, const Job& job) {
    const Rows training = run.data->rows_with(Role::train);
    Problem problem;
    if (run.posterior) {
        problem = problem_of_model(run.data->observations(training), run.posterior->model, job);
        const Posterior earlier = reorder_surfaces(*run.posterior, input_of_surface(problem));
        problem.start = {earlier.mean, earlier.mean_hyper()};
    } else {
        SelectedModel selected = select_model(run.data->observations(training), options, job);
        problem = std::move(selected.problem);
        run.model_decisions = std::move(selected.decisions);
        log_decisions(run.model_decisions, job);
    }
    problem.source_row = select(training, problem.source_row);
    const bool is_measured = run.data->family->dispersion_role == DispersionRole::noise;
    if (!run.posterior && run.recipe.dates && is_measured && !problem.model.latent_factors)
        run.chance = ChanceWeights::of(problem, run.data->dates, job);
    run.chance.remove_from(problem);
    return problem;
}

/// False if it was stopped, which leaves the run with its draws and without the fields of its dates.
bool complete_with_dates(Run& run, const Job& job) {
    try {
        job.check();
        Run dated = run;
        dated.stopped = false;
        dated.date_model = DateModel::fit(Kriger(run.posterior), *run.data, job);
        dated.complete(job);
        run = std::move(dated);
        return true;
    } catch (const Stopped&) {
        if (run.approximate()) throw;
        return false;
    }
}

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
    run.date_model.reset();
    {
        Problem problem = problem_of(run, options, job);
        run.posterior = std::make_shared<Posterior>(infer(problem, options, job, snapshots, run.posterior.get()));
        if (!run.first_fit && run.constant_weights.predictions.empty()) add_rival(run, std::move(problem), job);
    }
    os::release_free_memory();
    if (!run.recipe.dates || !complete_with_dates(run, job)) {
        run.stopped = job.stopping() && options.method != Method::vb;
        run.complete(job.unstoppable());
    }
    if (run.width_decision) job.log(run.width_decision->text());
}

/// Each cell takes its date, its covariates, its exposure and the attached candidates' values from the nearest training
/// row.
std::shared_ptr<const Dataset> map_cells_of(const Run& run, const Job& job) {
    const Dataset& data = *run.data;
    if (!rows_to_predict(data).empty()) return nullptr;
    const Rows training = along_map(data.rows_with(Role::train), data, *run.table, run.recipe.response);
    const std::vector<Point> known = select(data.places, training);
    const PointIndex index(known);
    const std::vector<Point> places = study_area_cells(data);
    Rows donors;
    Random random(0, Stream::prediction);
    for (const Point& place : places) {
        std::size_t nearest = index.closest(place).first;
        // Any of the place's rows, so that the cells cover all dates.
        if (!data.dates.empty()) {
            const std::vector<std::uint32_t> there = index.at(known[nearest]);
            nearest = there[random.below(there.size())];
        }
        donors.push_back(training[nearest]);
    }
    const std::vector<double> unused(places.size());
    const auto cells = std::make_shared<Dataset>(Dataset::at({}, unused, unused, places));
    cells->log_exposure = select(data.log_exposure, donors);
    cells->trials = data.trials_at(donors);
    cells->names = data.names;
    if (!data.dates.empty()) cells->dates = select(data.dates, donors);
    for (const std::vector<double>& values : data.date_covariates)
        cells->date_covariates.push_back(select(values, donors));
    cells->weight_covariates = subset(data.weight_covariates, donors);
    for (const Forecasts& candidate : data.candidates)
        cells->candidates.push_back({select(candidate.mean, donors), select(candidate.variance, donors), {}});
    for (const auto& model : run.models)
        cells->candidates[std::ranges::find(data.names, model->name) - data.names.begin()] =
            model->predict_at(places, donors, {*run.table, run.recipe.covariates}, data, job);
    return cells;
}

std::shared_ptr<const Run> start_run(Run run, Prepared prepared, const Job& job, const RunWatcher& watcher) {
    log_decisions(prepared.data.decisions, job);
    for (const Chosen& each : choices_in_force(run.settings)) job.log(each.decision().text());
    prepared.data.fill_stand_ins();
    Swaps swaps = run.is_for_scores ? Swaps() : Swaps::plan(*run.table, prepared.recipe, prepared.data);
    run.models = build_models(*run.table, run.settings, prepared, job, &swaps);
    for (const auto& model : run.models) log_decisions(model->decisions(), job);
    const CovariateSource source{*run.table, prepared.recipe.covariates};
    run.applicability = Applicability::of(run.models, source, prepared.data, run.settings, swaps);
    if (run.applicability) run.applicability->mark(source, prepared.data);
    if (!swaps.covariates.empty()) run.swaps = std::make_shared<Swaps>(std::move(swaps));
    run.recipe = std::move(prepared.recipe);
    run.data = std::make_shared<Dataset>(std::move(prepared.data));
    if (!run.is_for_scores) run.map_cells = map_cells_of(run, job);
    EngineOptions options = run.settings.engine;
    // A first fit that was continued has shown how many draws are wanted, whatever was asked at the start.
    if (run.first_fit && !run.first_fit->earlier_draws.empty())
        options.draws = run.first_fit->posterior->chains.front().draws;
    sample(run, options, job, watcher);
    return std::make_shared<Run>(std::move(run));
}

/// The refit of a finished first fit, if one was asked for and rows were held out. Otherwise the run as it is.
std::shared_ptr<const Run> refitted(const std::shared_ptr<const Run>& first, const Job& job,
                                    const RunWatcher& watcher) {
    if (!first->settings.refit || first->first_fit || first->stopped || !first->evaluation) return first;
    Prepared all{first->recipe, *first->data};
    for (const std::size_t row : all.data.rows_with(Role::test)) {
        all.data.roles[row] = Role::train;
        if (all.data.fault(row) != nullptr) all.data.skip(row, "a response that the chosen family cannot have");
    }
    screen_outlying_rows(first->settings.outliers, all.recipe, all.data);
    if (all.data.reasons != first->data->reasons) {
        std::erase_if(all.data.warnings, [](const Notice& notice) { return notice.code == Warning::skipped_rows; });
        summarise_warnings(all.data);
    }
    try {
        return start_run({.settings = first->settings, .table = first->table, .first_fit = first}, std::move(all), job,
                         watcher);
    } catch (const Stopped&) {
        if (first->approximate()) throw;
        // Continuing it then goes on to the refit.
        const auto kept = std::make_shared<Run>(first->stored());
        kept->stopped = true;
        kept->complete(job.unstoppable());
        return kept;
    }
}

}  // namespace

std::shared_ptr<const Run> fit_prepared(std::shared_ptr<const Table> table, const Settings& settings, Prepared prepared,
                                        const Job& job, const RunWatcher& watcher) {
    return start_run({.settings = settings, .table = std::move(table), .is_for_scores = true}, std::move(prepared), job,
                     watcher);
}

std::shared_ptr<const Run> fit(std::shared_ptr<const Table> table, const Settings& settings, const Job& job,
                               const RunWatcher& watcher) {
    if (settings.automatic) return fit(table, choose(*table, settings, job), job, watcher);
    Prepared prepared = prepare(*table, settings, job);
    return refitted(start_run({.settings = settings, .table = std::move(table)}, std::move(prepared), job, watcher),
                    job, watcher);
}

std::shared_ptr<const Run> continue_run(const Run& run, std::optional<std::size_t> draws, const Job& job,
                                        const RunWatcher& watcher) {
    if (run.posterior->chains.empty()) refuse("A quick fit has no draws to add to. Run the full method instead.");
    if (run.of_earlier_model()) {
        Prepared again{run.judged().recipe, *run.judged().data};
        again.data.names.clear();
        again.data.candidates.clear();
        read_candidates(*run.table, again.recipe, again.data);
        notify(again.data.warnings, Warning::earlier_model,
               "This run was made by an earlier default model, whose chains cannot go on. It was fitted afresh under "
               "today's.");
        return refitted(start_run({.settings = run.settings, .table = run.table}, std::move(again), job, watcher), job,
                        watcher);
    }
    const auto longer = std::make_shared<Run>(run.stored());
    for (const ChainRecord& chain : run.posterior->chains) longer->earlier_draws.push_back(chain.draws);
    EngineOptions options = run.settings.engine;
    options.draws = draws;
    sample(*longer, options, job, watcher);
    return refitted(longer, job, watcher);
}

}  // namespace bsps
