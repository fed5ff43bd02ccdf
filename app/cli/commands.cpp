#include "app/cli/commands.h"

#include <map>

#include "core/base/parallel.h"
#include "core/io/files.h"

namespace bsps::cli {
namespace {

void check_byte_order_mark(const Arguments& arguments) {
    const std::array outputs{arguments.out, arguments.points, arguments.draws};
    if (arguments.byte_order_mark && std::ranges::count(outputs, ".csv", extension_of) == 0)
        throw UsageError("A byte-order mark is for CSV files only (--bom).");
}

}  // namespace

void run_command(const Arguments& arguments, Terminal& terminal) {
    static const std::map<std::string, void (*)(const Arguments&, Terminal&)> commands{
        {"fit", fit_command},       {"continue", continue_command}, {"summary", summary_command},
        {"export", export_command}, {"predict", predict_command},   {"validate", validate_command},
        {"study", study_command},   {"report", report_command},     {"slides", report_command},
        {"areas", areas_command},   {"figure", figure_command},     {"explain", explain_command},
        {"next", next_command},     {"update", update_command},     {"compare", compare_command},
        {"folds", folds_command}};

    check_byte_order_mark(arguments);
    limit_threads(arguments.threads);
    if (arguments.verbose) terminal.be_verbose();
    commands.at(arguments.command)(arguments, terminal);
}

}  // namespace bsps::cli
