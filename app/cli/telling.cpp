#include "app/cli/commands.h"

#include "app/cli/figures.h"
#include "app/cli/outputs.h"
#include "core/analysis/area_means.h"
#include "core/base/text.h"
#include "core/narrative/decision_text.h"
#include "core/narrative/explanation_text.h"
#include "core/project/wording.h"
#include "ui/report/headless.h"

namespace bsps::cli {
namespace {

/// The project, with what the arguments ask in place of what it holds. The output is checked against its sources.
Project project_to_tell(const Arguments& arguments, Terminal& terminal) {
    Project project = load_with_doubts(arguments.input, terminal);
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

}  // namespace

void explain_command(const Arguments& arguments, Terminal& terminal) {
    const Job job = terminal.job();
    const Project project = load_with_doubts(arguments.input, terminal);
    const Run& run = project.latest_run();
    const auto explanation = std::make_shared<const Explanation>(
        Explanation::of(run, find_row(run, arguments.id, arguments.when.dates), job));
    if (!arguments.out.empty()) {
        check_export(arguments.out, arguments.overwrite, protected_paths(arguments, run));
        StagedFile file(arguments.out, arguments.overwrite);
        terminal.warn(ui::write_explanation_without_display(project, explanation, file, job));
        file.commit();
    }
    terminal.print(arguments.json ? explanation_json(run, *explanation) : explanation_text(run, *explanation));
}

void areas_command(const Arguments& arguments, Terminal& terminal) {
    check_point_format(arguments.out);
    const Job job = terminal.job();
    const Project project = project_to_tell(arguments, terminal);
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
    if (!plan.whole || (means.range.dates.size() > 1 && !means.range.is_summed())) return;
    const Headline answer = how_much_headline(run, means);
    terminal.print(sentences({with_full_stop(answer.title), answer.caption}) + "\n");
}

void report_command(const Arguments& arguments, Terminal& terminal) {
    const bool slides = arguments.command == "slides";

    const Project project = project_to_tell(arguments, terminal);
    StagedFile file(arguments.out, arguments.overwrite);
    terminal.warn(ui::write_document_without_display(project, slides, file, terminal.job()));
    file.commit();
}

void figure_command(const Arguments& arguments, Terminal& terminal) {
    const Project project = project_to_tell(arguments, terminal);
    StagedFile file(arguments.out, arguments.overwrite);
    terminal.warn(ui::write_figure_without_display(project, figure_of(arguments, project), file, terminal.job()));
    file.commit();
}

}  // namespace bsps::cli
