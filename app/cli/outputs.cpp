#include "app/cli/outputs.h"

#include "core/analysis/raster_output.h"
#include "core/io/files.h"
#include "core/io/vector/point_writer.h"
#include "core/project/command.h"
#include "core/project/project_file.h"

namespace bsps::cli {

std::vector<std::string> source_paths(const Run& run) {
    return input_paths(*run.table, run.recipe.pinned({.boundary = run.settings.boundary}));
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

Notices doubts_of(const Run& run) {
    constexpr std::array codes{Warning::not_converged, Warning::approximate_intervals, Warning::wild_predictions};
    Notices doubts = run.warnings;
    std::erase_if(doubts, [&](const Notice& notice) { return std::ranges::count(codes, notice.code) == 0; });
    return doubts;
}

Project load_with_doubts(const std::string& path, Terminal& terminal) {
    Project project = load_project(path, terminal.job());
    terminal.warn(doubts_of(project.latest_run()));
    return project;
}

Extras extras_of(const Arguments& arguments, const Run& run) {
    Extras extras{arguments.threshold, {}, arguments.keep};
    if (arguments.cutoff.empty()) return extras;
    extras.cutoff = arguments.cutoff == "tss" ? run.cutoff : value_of<double>({"cutoff", arguments.cutoff});
    if (run.data->family->classes && !(*extras.cutoff >= 0 && *extras.cutoff <= 1))
        throw UsageError("A cutoff lies between 0 and 1.");
    return extras;
}

}  // namespace bsps::cli
