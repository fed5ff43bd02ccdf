#include "app/cli/commands.h"

#include <filesystem>

#include "app/cli/outputs.h"
#include "core/analysis/fit.h"
#include "core/analysis/open.h"
#include "core/analysis/row_folds.h"
#include "core/analysis/update.h"
#include "core/analysis/validate.h"
#include "core/narrative/comparison_text.h"
#include "core/narrative/json.h"
#include "core/narrative/summary.h"
#include "core/project/command.h"
#include "core/project/project_file.h"

namespace bsps::cli {
namespace {

constexpr double seconds_between_checkpoints = 15;

void print_summary(const Run& run, const Arguments& arguments, Terminal& terminal) {
    terminal.warn(run.warnings);
    terminal.print(arguments.json ? summary_json(run) : summary_text(run));
}

/// Runs `sample` with checkpoints, then saves. An interrupted run leaves only its recovery file.
std::shared_ptr<const Run> run_and_save(const Project& project, const Arguments& arguments, Terminal& terminal,
                                        const std::function<std::shared_ptr<const Run>(const RunWatcher&)>& sample) {
    const std::string recovery = recovery_path(arguments.out);
    std::error_code ignored;
    const bool resuming = std::filesystem::equivalent(arguments.input, recovery, ignored);
    // A recovery file from another run is that run's only copy.
    const bool may_checkpoint = resuming || arguments.overwrite || !std::filesystem::exists(recovery, ignored);
    const auto checkpoint = [&](Run run) {
        if (!may_checkpoint) return false;
        try {
            save_project(project.with_run(std::make_shared<Run>(std::move(run))), recovery);
            return true;
        } catch (const InputError& error) {
            terminal.warn({{Warning::no_checkpoint, error.what()}});
            return false;
        }
    };
    std::shared_ptr<const Run> run = sample({checkpoint, seconds_between_checkpoints});
    if (run->stopped) {
        checkpoint(*run);
        if (std::filesystem::exists(recovery, ignored) && may_checkpoint)
            terminal.say(say("The draws so far are in {0}. Finish the run with: bsps continue {0} --out {1}", recovery,
                             arguments.out));
        throw Stopped();
    }
    try {
        save_project(project.with_run(run), arguments.out, terminal.job(), arguments.input, arguments.overwrite);
    } catch (const InputError&) {
        if (checkpoint(*run)) terminal.say(say("The finished run is in {}, which is an ordinary project.", recovery));
        throw;
    }
    if (may_checkpoint) std::filesystem::remove(recovery, ignored);
    return run;
}

void check_project_output(const Arguments& arguments, const std::vector<std::string>& inputs) {
    check_output(arguments.out, arguments.overwrite, inputs);
    if (extension_of(arguments.out) != ".gpkg") throw UsageError("A project's name must end in .gpkg.");
}

}  // namespace

void fit_command(const Arguments& arguments, Terminal& terminal) {
    check_project_output(arguments, {arguments.input});
    const Project project = open_data(arguments.input, arguments.options, terminal.job());
    check_project_output(arguments, input_paths(*project.table, project.settings));
    const auto run = run_and_save(project, arguments, terminal, [&](const RunWatcher& watcher) {
        return fit(project.table, project.settings, terminal.job(), watcher);
    });
    print_summary(*run, arguments, terminal);
}

void continue_command(const Arguments& arguments, Terminal& terminal) {
    check_project_output(arguments, {});
    Project project = load_project(arguments.input, terminal.job());
    const Run run = project.latest_run();
    check_project_output(arguments, source_paths(run));
    project.runs.pop_back();
    const auto longer = run_and_save(project, arguments, terminal, [&](const RunWatcher& watcher) {
        return continue_run(run, arguments.more_draws, terminal.job(), watcher);
    });
    print_summary(*longer, arguments, terminal);
}

void update_command(const Arguments& arguments, Terminal& terminal) {
    check_project_output(arguments, {arguments.other});
    const Job job = terminal.job();
    Project project = load_project(arguments.input, job);
    const Run& earlier = project.latest_run();
    check_project_output(arguments, source_paths(earlier));
    reread_sources(project, arguments.other, arguments.accept_losses, job);
    const auto run = run_and_save(project, arguments, terminal, [&](const RunWatcher& watcher) {
        const auto named_run = std::make_shared<Run>(*fit(project.table, project.settings, job, watcher));
        named_run->name = arguments.run_name;
        return named_run;
    });
    const RunComparison comparison = RunComparison::of(earlier, *run, job.unstoppable());
    terminal.warn(run->warnings);
    terminal.warn(comparison.warnings);
    terminal.print(arguments.json ? update_json(earlier, *run, comparison)
                                  : summary_text(*run) + "\n" + comparison_text(earlier, *run, comparison));
}

void summary_command(const Arguments& arguments, Terminal& terminal) {
    print_summary(load_project(arguments.input, terminal.job()).latest_run(), arguments, terminal);
}

void validate_command(const Arguments& arguments, Terminal& terminal) {
    const Project project = open_data(arguments.input, arguments.options, terminal.job());
    const Validation result = validate(project.table, project.settings, arguments.plan, terminal.job());
    terminal.warn(result.warnings);
    terminal.print(arguments.json ? validation_json(result) : validation_text(result));
    terminal.job().check();
}

void folds_command(const Arguments& arguments, Terminal& terminal) {
    const Job job = terminal.job();
    const Project project = open_data(arguments.input, arguments.options, job);
    check_point_output(arguments.out, arguments.overwrite, input_paths(*project.table, project.settings));
    const RowFolds folds = RowFolds::of(*project.table, project.settings, job);
    StagedFile file(arguments.out, arguments.overwrite);
    terminal.warn(folds.data.warnings);
    terminal.warn(export_folds(folds, file, job));
    file.commit();
    terminal.print(
        arguments.json
            ? json_text({{"family", name_of(folds.data.family)}, {"scale", folds.scale()}, {"folds", folds.count}})
            : say("The training rows are in {} folds. Attach predictions of the column target with :scale={}.",
                  folds.count, folds.scale()) +
                  "\n");
}

void study_command(const Arguments& arguments, Terminal& terminal) {
    const ScoreTable table = run_study(arguments.study, terminal.job());
    terminal.print(arguments.json ? study_json(arguments.study, table) : scores_text(table, families::gaussian()));
}

}  // namespace bsps::cli
