#include "app/cli/commands.h"

#include <deque>

#include "app/cli/outputs.h"
#include "core/analysis/class_polygons.h"
#include "core/analysis/open.h"
#include "core/analysis/predict.h"
#include "core/analysis/raster_output.h"
#include "core/analysis/realisations.h"
#include "core/analysis/typical.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/narrative/comparison_text.h"
#include "core/narrative/decision_text.h"
#include "core/project/command.h"
#include "core/project/project_file.h"
#include "core/settings/candidate_text.h"

namespace bsps::cli {
namespace {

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

}  // namespace

void export_command(const Arguments& arguments, Terminal& terminal) {
    if (arguments.points.empty() && arguments.raster.empty() && arguments.draws.empty())
        throw UsageError("Say what to export: --points, --raster or --draws.");
    if (!arguments.points.empty() && os::resolved(arguments.points) == os::resolved(arguments.draws))
        throw UsageError("The points and the draws need files of their own.");
    const Job job = terminal.job();
    const Project project = load_with_doubts(arguments.input, terminal);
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
}

void predict_command(const Arguments& arguments, Terminal& terminal) {
    const Job job = terminal.job();
    const Project project = load_with_doubts(arguments.input, terminal);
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
        Notices warnings;
        const Table table =
            with_fixed_or_typical_values(run, *points.table, arguments.fixed, rasters.covariates, warnings);
        terminal.warn(warnings);
        terminal.warn(predict_points(run, table, Recipe::of(points.settings), file, extras_of(arguments, run), job,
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

void next_command(const Arguments& arguments, Terminal& terminal) {
    check_waypoint_format(arguments.out);
    const Job job = terminal.job();
    const Project project = load_with_doubts(arguments.input, terminal);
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
    for (const Notice& doubt : doubts_of(first))
        terminal.warn({{doubt.code, say("In the first run: {}", doubt.message)}});
    for (const Notice& doubt : doubts_of(second))
        terminal.warn({{doubt.code, say("In the second run: {}", doubt.message)}});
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

}  // namespace bsps::cli
