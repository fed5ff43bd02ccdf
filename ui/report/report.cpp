#include "ui/report/report.h"

#include <QByteArray>

#include "core/narrative/summary.h"
#include "core/project/command.h"
#include "core/project/options.h"
#include "ui/report/figure.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr double picture_dpi = 216;
ReportPicture picture_of(const Figure& figure) {
    return {figure.title + ". " + figure.caption, figure.image(ReportPicture::size, picture_dpi)};
}

void add_maps(Markup& page, const Project& project, const std::shared_ptr<const Run>& run, const Job& job) {
    std::vector<MapView> views{
        {.layer = "prediction", .fade = false}, {.layer = "width"}, {.layer = "leader"}, {.layer = "intercept"}};
    for (std::size_t j = 0; j < run->data->names.size(); ++j) views.push_back({.layer = "weight", .candidate = j});
    if (run->evaluation) views.push_back({.layer = "error"});
    MapFigures figures(run, project.overlays, {}, job);
    for (std::size_t k = 0; k < views.size(); ++k) {
        job.report("Drawing the maps", static_cast<double>(k) / views.size());
        page.picture(picture_of(figures.make({.map = views[k]}, job)));
    }
}

void add_record(Markup& page, const Project& project, const Run& run, bool new_page) {
    page.heading(tr("Data and settings"), new_page);
    std::vector<std::pair<std::string, std::string>> facts = run_facts(run);
    facts.insert(facts.begin(), {"Data", run.table->file_name()});
    page.facts(facts);
    const std::vector<Chosen> chosen = choices_in_force(run.settings);
    if (!chosen.empty()) page.heading(tr("What was chosen, and why"));
    for (const Chosen& each : chosen) page.paragraph(qs(each.reason));
    page.heading(tr("Warnings"));
    for (const Notice& notice : run.warnings) page.paragraph(qs(notice.message));
    if (run.warnings.empty()) page.paragraph(tr("There were none."));
    page.heading(tr("To repeat the analysis"));
    page.paragraph(qs(repeat_command(project, run)), "command");
    page.heading(tr("Method"));
    page.paragraph(tr("Cabel, Sugasawa, Kato, Takanashi and McAlinn. Bayesian Spatial Predictive Synthesis. "
                      "arXiv:2203.05197. Computed with BSPS Studio %1.")
                       .arg(BSPS_VERSION));
    page.heading(tr("What the terms mean"), true);
    page.facts(glossary());
}

}  // namespace

ChartInput report_input(const Project& project, std::shared_ptr<const Run> run, std::vector<Finding> findings) {
    const bool validated = project.validation && run && project.validation->applies_to(*run);
    return {
        .run = std::move(run), .validation = validated ? project.validation : nullptr, .findings = std::move(findings)};
}

std::vector<const Chart*> report_charts(const ChartInput& input) {
    std::vector<const Chart*> chosen;
    for (const char* id : {"roc", "scores", "reliability", "predicted", "coverage", "folds"}) {
        if (const Chart* chart = find_chart(id, input)) chosen.push_back(chart);
    }
    return chosen;
}

ReportPicture chart_picture(const Chart& chart, const ChartInput& input) {
    return picture_of(chart_figure(chart, input));
}

void write_report(const Project& project, const ChartInput& input, const std::vector<ReportPicture>& charts,
                  const StagedFile& file, const Job& job) {
    const std::shared_ptr<const Run>& run = input.run;
    const std::string extension = extension_of(file.path());
    if (extension != ".html" && extension != ".pdf") throw UsageError("A report's name must end in .html or .pdf.");
    Markup page(extension == ".pdf");
    page.title(qs(project.title));
    page.paragraph(tr("The predictions of %1 by these models, combined place by place: %2.")
                       .arg(qs(run->recipe.response), qs(run->data->names).join(", ")),
                   "muted");
    page.heading(tr("Findings"));
    // The window may not have worded them yet.
    for (const Finding& finding : input.findings.empty() ? findings(*run) : input.findings) page.finding(finding);
    if (input.validation) page.finding(does_it_hold_up(*input.validation));
    if (run->evaluation) {
        page.heading(tr("Scores on the held-out rows"));
        page.scores(run->evaluation->table, run->data->family);
    }
    page.heading(tr("Maps"), true);
    add_maps(page, project, run, job);
    if (!charts.empty()) page.heading(tr("Charts"), true);
    for (const ReportPicture& chart : charts) page.picture(chart);
    add_record(page, project, *run, charts.size() % 2 == 0);  // an odd chart leaves half a page
    const QByteArray bytes = page.encode(qs(project.title));
    file.write({bytes.data(), static_cast<std::size_t>(bytes.size())});
}

}  // namespace bsps::ui
