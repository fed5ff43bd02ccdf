#include "app/cli/commands.h"

#include <deque>
#include <filesystem>

#include "app/cli/figures.h"
#include "core/analysis/area_means.h"
#include "core/analysis/class_polygons.h"
#include "core/analysis/fit.h"
#include "core/analysis/open.h"
#include "core/analysis/predict.h"
#include "core/analysis/raster_output.h"
#include "core/analysis/realisations.h"
#include "core/analysis/row_folds.h"
#include "core/analysis/typical.h"
#include "core/analysis/update.h"
#include "core/analysis/validate.h"
#include "core/base/parallel.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/narrative/comparison_text.h"
#include "core/narrative/decision_text.h"
#include "core/narrative/explanation_text.h"
#include "core/narrative/json.h"
#include "core/narrative/summary.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "core/project/wording.h"
#include "core/settings/candidate_text.h"
#include "ui/report/headless.h"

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

/// The files that a run was made from.
std::vector<std::string> source_paths(const Run& run) {
    return input_paths(*run.table, run.recipe.pinned({.boundary = run.settings.boundary}));
}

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

std::vector<std::string> protected_paths(const Arguments& arguments, const Run& run) {
    std::vector<std::string> paths = source_paths(run);
    paths.insert(paths.end(),
                 {arguments.input, arguments.new_points, arguments.layout.like, arguments.layout.boundary});
    return paths;
}

void check_point_output(const std::string& path, bool overwrite, const std::vector<std::string>& inputs) {
    check_point_format(path);
    check_export(path, overwrite, inputs);
}

void check_raster_output(const std::string& path, bool overwrite, const std::vector<std::string>& inputs) {
    check_raster_format(path);
    check_export(path, overwrite, inputs);
}

void check_byte_order_mark(const Arguments& arguments) {
    const std::array outputs{arguments.out, arguments.points, arguments.draws};
    if (arguments.byte_order_mark && std::ranges::count(outputs, ".csv", extension_of) == 0)
        throw UsageError("A byte-order mark is for CSV files only (--bom).");
}

void warn_of_doubts(const Run& run, Terminal& terminal) {
    for (const Notice& notice : run.warnings) {
        if (notice.code == Warning::not_converged || notice.code == Warning::approximate_intervals ||
            notice.code == Warning::wild_predictions)
            terminal.warn({notice});
    }
}

Extras extras_of(const Arguments& arguments, const Run& run) {
    Extras extras{arguments.threshold, {}, arguments.keep};
    if (arguments.cutoff.empty()) return extras;
    extras.cutoff = arguments.cutoff == "tss" ? run.cutoff : value_of<double>({"cutoff", arguments.cutoff});
    if (run.data->family->classes && !(*extras.cutoff >= 0 && *extras.cutoff <= 1))
        throw UsageError("A cutoff lies between 0 and 1.");
    return extras;
}

void export_command(const Arguments& arguments, Terminal& terminal) {
    if (arguments.points.empty() && arguments.raster.empty() && arguments.draws.empty())
        throw UsageError("Say what to export: --points, --raster or --draws.");
    if (!arguments.points.empty() && os::resolved(arguments.points) == os::resolved(arguments.draws))
        throw UsageError("The points and the draws need files of their own.");
    const Job job = terminal.job();
    const Project project = load_project(arguments.input, job);
    const Run& run = project.latest_run();
    const std::vector<std::string> inputs = protected_paths(arguments, run);
    if (!arguments.points.empty()) check_point_output(arguments.points, arguments.overwrite, inputs);
    if (!arguments.raster.empty()) check_raster_output(arguments.raster, arguments.overwrite, inputs);
    if (!arguments.draws.empty()) check_output(arguments.draws, arguments.overwrite, inputs);
    std::deque<StagedFile> files;
    const auto staged = [&](const std::string& path) -> const StagedFile& {
        return files.emplace_back(path, arguments.overwrite, arguments.byte_order_mark);
    };
    if (!arguments.draws.empty()) export_draws(run, staged(arguments.draws), job);
    if (!arguments.points.empty())
        terminal.warn(export_points(run, staged(arguments.points), extras_of(arguments, run), job));
    if (!arguments.raster.empty())
        terminal.warn(export_weights(run, staged(arguments.raster), arguments.layout, job, arguments.when.dates));
    for (StagedFile& file : files) file.commit();
    warn_of_doubts(run, terminal);
}

/// Writes the raster, the classes or both. `inputs` are the files that they must not replace.
void predict_over_area(const Run& run, const RasterInputs& rasters, const RasterLayout& layout,
                       const std::vector<std::string>& inputs, const Arguments& arguments, Terminal& terminal) {
    if (!arguments.out.empty()) check_raster_output(arguments.out, arguments.overwrite, inputs);
    const Job job = terminal.job();
    std::deque<StagedFile> files;
    Notices warnings;
    if (!arguments.contours.empty()) {
        check_polygon_format(arguments.contours);
        check_export(arguments.contours, arguments.overwrite, inputs);
        const MapView view{.threshold = arguments.threshold, .breaks = arguments.view.breaks};
        warnings = predict_classes(run, rasters, layout, view,
                                   files.emplace_back(arguments.contours, arguments.overwrite), job);
    }
    if (!arguments.out.empty()) {
        const StagedFile& file = files.emplace_back(arguments.out, arguments.overwrite);
        add_once(warnings, arguments.realisations
                               ? predict_realisations(run, rasters, layout, *arguments.realisations, file, job)
                               : predict_raster(run, rasters, layout, file, extras_of(arguments, run), job));
    }
    terminal.warn(warnings);
    for (StagedFile& file : files) file.commit();
}

void predict_command(const Arguments& arguments, Terminal& terminal) {
    const Job job = terminal.job();
    const Project project = load_project(arguments.input, job);
    const Run& run = project.latest_run();
    std::vector<std::string> paths = protected_paths(arguments, run);
    std::vector<std::string> given;
    RasterInputs rasters = default_inputs(run);
    for (const std::string flag : {"candidate", "covariate"}) {
        for (const Given& option : arguments.options) {
            if (option.flag != flag || (flag == "candidate" && !arguments.new_points.empty())) continue;
            const auto [name, source] = name_and_source(option.text);
            given.push_back(source);
            paths.push_back(file_of(source).path);
            if (flag == "candidate") rasters.give_candidate(run, name, source);
            if (flag == "covariate") rasters.covariates[name] = source;
        }
    }
    if (!arguments.new_points.empty()) {
        check_point_output(arguments.out, arguments.overwrite, paths);
        const Project points = open_data(arguments.new_points, arguments.options, job);
        StagedFile file(arguments.out, arguments.overwrite, arguments.byte_order_mark);
        std::vector<std::string> lacking = run.covariates_without_rasters();
        std::erase_if(lacking, [&](const std::string& name) {
            return points.table->find(name) != nullptr || rasters.covariates.contains(name);
        });
        Notices warnings;
        const FixedValues fixed = with_typical_values(run, arguments.fixed, lacking, warnings);
        terminal.warn(warnings);
        terminal.warn(predict_points(run, with_fixed_values(run, *points.table, points.table->rows(), fixed),
                                     Recipe::of(points.settings), file, extras_of(arguments, run), job,
                                     arguments.when));
        file.commit();
        return;
    }
    rasters.fixed.insert(arguments.fixed.begin(), arguments.fixed.end());
    rasters.when = arguments.when;
    RasterLayout layout = arguments.layout;
    if (layout.like.empty() && !layout.cell && !layout.extent)
        layout.like = given.empty() ? first_raster(run, rasters) : given.front();
    const bool is_of_area = arguments.out.empty() || among(extension_of(arguments.out), ".tif .tiff .nc");
    if (layout == RasterLayout() && (!lacking_rasters(run, rasters).empty() || !is_of_area) && arguments.fixed.empty())
        throw UsageError(
            "Give a file of new points, a raster for each candidate (--candidate NAME=RASTER), or a cell size "
            "(--cell).");
    predict_over_area(run, rasters, layout, paths, arguments, terminal);
}

void explain_command(const Arguments& arguments, Terminal& terminal) {
    const Job job = terminal.job();
    const Project project = load_project(arguments.input, job);
    const Run& run = project.latest_run();
    const auto explanation = std::make_shared<const Explanation>(
        Explanation::of(run, find_row(run, arguments.id, arguments.when.dates), job));
    if (!arguments.out.empty()) {
        check_export(arguments.out, arguments.overwrite, protected_paths(arguments, run));
        StagedFile file(arguments.out, arguments.overwrite);
        terminal.warn(ui::write_explanation_without_display(project, explanation, file, job));
        file.commit();
    }
    warn_of_doubts(run, terminal);
    terminal.print(arguments.json ? explanation_json(run, *explanation) : explanation_text(run, *explanation));
}

void next_command(const Arguments& arguments, Terminal& terminal) {
    check_waypoint_format(arguments.out);
    const Job job = terminal.job();
    const Project project = load_project(arguments.input, job);
    const Run& run = project.latest_run();
    std::vector<std::string> inputs = protected_paths(arguments, run);
    inputs.push_back(arguments.next.among);
    check_export(arguments.out, arguments.overwrite, inputs);
    SamplingPlan plan = arguments.next;
    std::tie(plan.threshold, plan.when, plan.fixed) =
        std::tie(arguments.threshold, arguments.when, arguments.areas.fixed);
    const NextPlaces next = find_next_places(run, plan, job);
    StagedFile file(arguments.out, arguments.overwrite, arguments.byte_order_mark);
    terminal.warn(export_next_places(run, next, file, job));
    file.commit();
    warn_of_doubts(run, terminal);
    terminal.print(with_full_stop(next_headline(run, next).title) + "\n");
}

void compare_command(const Arguments& arguments, Terminal& terminal) {
    const Job job = terminal.job();
    const Project project = load_project(arguments.input, job);
    const bool is_of_one_project = arguments.other.empty();
    if (is_of_one_project && project.runs.size() < 2)
        refuse("{} has fewer than two runs. Name another project to compare it with.", arguments.input);
    const Project other = is_of_one_project ? project : load_project(arguments.other, job);
    const Run& first = is_of_one_project ? *project.runs[project.runs.size() - 2] : project.latest_run();
    const Run& second = other.latest_run();
    if (!arguments.raster.empty()) {
        std::vector<std::string> inputs = protected_paths(arguments, first);
        std::ranges::copy(source_paths(second), std::back_inserter(inputs));
        inputs.push_back(arguments.other);
        check_raster_output(arguments.raster, arguments.overwrite, inputs);
        StagedFile file(arguments.raster, arguments.overwrite);
        terminal.warn(
            export_difference(first, second, arguments.areas.fixed, arguments.when, arguments.layout, file, job));
        file.commit();
    }
    const RunComparison comparison = RunComparison::of(first, second, job);
    terminal.warn(comparison.warnings);
    terminal.print(arguments.json ? comparison_json(first, comparison) : comparison_text(first, second, comparison));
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

void describe_command(const Arguments& arguments, Terminal& terminal) {
    terminal.print(arguments.description);
}

void study_command(const Arguments& arguments, Terminal& terminal) {
    const ScoreTable table = run_study(arguments.study, terminal.job());
    terminal.print(arguments.json ? study_json(arguments.study, table) : scores_text(table, families::gaussian()));
}

/// The project, with what the arguments ask in place of what it holds. The output is checked against its sources.
Project project_to_tell(const Arguments& arguments, const Job& job) {
    Project project = load_project(arguments.input, job);
    const Extras extras = extras_of(arguments, project.latest_run());
    Questions& questions = project.questions;
    if (!arguments.areas.by.empty()) {
        questions.areas = arguments.areas;
        questions.areas.over = arguments.over.value_or(Over::rows);
    }
    if (!arguments.areas.fixed.empty()) questions.areas.fixed = arguments.areas.fixed;
    if (arguments.how_much || arguments.amounts != Amounts()) questions.how_much = arguments.amounts;
    if (arguments.next.count > 0) {
        questions.next_count = arguments.next.count;
        questions.next_among = arguments.next.among;
        questions.next_for_limit = !arguments.next_for_error;
    }
    if (arguments.when != When()) {
        DateRange::of(project.latest_run(), arguments.when);  // a map would fall back on the last date in silence
        questions.when = questions.areas.when = arguments.when;
        for (Slide& slide : project.slides) slide.map.when = arguments.when;
    }
    if (extras.threshold) questions.threshold = extras.threshold;
    if (extras.cutoff) questions.cutoff = extras.cutoff;
    if (!arguments.title.empty()) project.title = arguments.title;
    if (!arguments.overlays.empty()) project.overlays = arguments.overlays;
    if (!arguments.relief.empty()) project.relief = arguments.relief;
    if (!arguments.author.empty()) project.author = arguments.author;
    if (!arguments.logo.empty()) project.logo = arguments.logo;
    std::vector<std::string> inputs = protected_paths(arguments, project.latest_run());
    inputs.insert(inputs.end(), {questions.areas.by, questions.next_among, project.relief, project.logo});
    inputs.insert(inputs.end(), project.overlays.begin(), project.overlays.end());
    check_export(arguments.out, arguments.overwrite, inputs);
    return arguments.aliases.empty() ? project : with_aliases(project, arguments.aliases);
}

void areas_command(const Arguments& arguments, Terminal& terminal) {
    check_point_format(arguments.out);
    const Job job = terminal.job();
    const Project project = project_to_tell(arguments, job);
    const Run& run = project.latest_run();
    AreaPlan plan = project.questions.areas;
    if (arguments.areas.whole || plan.by.empty()) {
        const bool of_cells = arguments.areas.cell || arguments.amounts.depth || has_cells(run, arguments.areas.fixed);
        plan = {.over = of_cells ? Over::cells : Over::rows,
                .when = arguments.when,
                .fixed = arguments.areas.fixed,
                .whole = true};
    }
    plan.over = arguments.over.value_or(plan.over);
    if (arguments.areas.cell) plan.cell = arguments.areas.cell;
    plan.threshold = arguments.threshold;
    plan.amounts = arguments.amounts;
    const AreaMeans means = find_area_means(run, plan, project.kept_shapes, job);
    StagedFile file(arguments.out, arguments.overwrite, arguments.byte_order_mark);
    terminal.warn(export_area_means(run, means, file, job));
    file.commit();
    warn_of_doubts(run, terminal);
    if (!plan.whole || (means.range.dates.size() > 1 && !means.range.is_summed())) return;
    const Headline answer = how_much_headline(run, means);
    terminal.print(sentences({with_full_stop(answer.title), answer.caption}) + "\n");
}

void report_command(const Arguments& arguments, Terminal& terminal) {
    const bool slides = arguments.command == "slides";

    const Project project = project_to_tell(arguments, terminal.job());
    StagedFile file(arguments.out, arguments.overwrite);
    terminal.warn(ui::write_document_without_display(project, slides, file, terminal.job()));
    file.commit();
}

void figure_command(const Arguments& arguments, Terminal& terminal) {
    const Project project = project_to_tell(arguments, terminal.job());
    StagedFile file(arguments.out, arguments.overwrite);
    terminal.warn(ui::write_figure_without_display(project, figure_of(arguments, project), file, terminal.job()));
    file.commit();
}

}  // namespace

void run_command(const Arguments& arguments, Terminal& terminal) {
    static const std::map<std::string, void (*)(const Arguments&, Terminal&)> commands{
        {"fit", fit_command},       {"continue", continue_command}, {"summary", summary_command},
        {"export", export_command}, {"predict", predict_command},   {"validate", validate_command},
        {"study", study_command},   {"report", report_command},     {"slides", report_command},
        {"areas", areas_command},   {"figure", figure_command},     {"explain", explain_command},
        {"next", next_command},     {"update", update_command},     {"compare", compare_command},
        {"folds", folds_command},   {"describe", describe_command}};

    check_byte_order_mark(arguments);
    limit_threads(arguments.threads);
    if (arguments.verbose) terminal.be_verbose();
    commands.at(arguments.command)(arguments, terminal);
}

}  // namespace bsps::cli
