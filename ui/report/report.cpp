#include "ui/report/report.h"

#include <QByteArray>

#include "core/base/text.h"
#include "core/narrative/model_text.h"
#include "core/narrative/summary.h"
#include "core/project/command.h"
#include "core/settings/options.h"
#include "ui/report/live_map.h"
#include "ui/report/markup.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr QSizeF main_map_size{Markup::picture_size.width(), 480};

void add_view(Markup& page, const Publication& publication, std::size_t index, MapFigures& maps, bool paged,
              const Job& job) {
    job.report("Drawing the maps", static_cast<double>(index) / publication.views.size());
    const auto& [slide, chart] = publication.views[index];
    const std::shared_ptr<const Scene> scene = chart.isNull() ? maps.scene(slide.map, job) : nullptr;
    const Figure figure = scene ? maps.make(slide, scene) : Figure{qs(slide.title), qs(slide.caption)};
    page.heading(figure.title, index % 2 == 1);
    page.paragraph(figure.caption, "muted");
    if (!chart.isNull() || paged) {
        page.picture(chart.isNull() ? figure.body_image(index == 0 ? main_map_size : Markup::picture_size) : chart,
                     figure.title);
        return;
    }
    if (index == 0) page.share_among_maps(shared_map_data(*scene));
    page.live_map(map_data(*scene, slide.map.extent),
                  index == 0 ? figure.body_image(main_map_size).scaledToWidth(800, Qt::SmoothTransformation) : QImage(),
                  figure.title);
}

void add_numbers(Markup& page, const ChartInput& input) {
    const Run& run = *input.run;
    if (input.areas) {
        page.heading(qs(input.areas->range.dated(say("The mean in each area"))), true);
        page.paragraph(qs(say("From and To are the {} interval of each predicted mean.", percent(run.settings.level))),
                       "muted");
        page.table(area_columns(run, *input.areas));
    }
    page.heading(tr("Findings"), true);
    for (const Finding& finding : input.findings) page.finding(finding);
    if (input.validation) page.finding(does_it_hold_up(*input.validation));
    if (!run.evaluation) return;
    page.heading(tr("Scores on the held-out rows"));
    page.table(score_columns(run.evaluation->table, run.data->family->metrics));
}

void add_record(Markup& page, const Project& project, const Run& run) {
    page.heading(tr("Data and settings"), true);
    std::vector<std::pair<std::string, std::string>> facts = run_facts(run);
    facts.insert(facts.begin(), {say("Data"), run.table->file_name()});
    page.facts(facts);
    const std::vector<Chosen> chosen = choices_in_force(run.settings);
    if (!chosen.empty()) page.heading(tr("What was chosen, and why"));
    for (const Chosen& each : chosen) page.paragraph(qs(each.reason));
    page.heading(tr("The model"));
    for (const std::string& line : model_statement(run)) page.paragraph(qs(line));
    if (!model_terms(run).empty()) page.table(term_columns(run));
    for (const Decision& decision : run.decisions_beyond_options()) page.paragraph(for_window(decision.reason_text()));
    page.heading(tr("Warnings"));
    for (const Notice& notice : run.warnings) page.paragraph(for_window(notice.message));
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

QByteArray report_bytes(const Publication& publication, MapFigures& maps, bool paged, const Job& job) {
    const Run& run = *publication.input.run;
    Markup page(paged);
    page.title(qs(publication.project.title));
    page.paragraph(qs(say("Made from {} by combining {}.",
                          counted(run.data->rows_with(Role::train).size(), "{} observation", "{} observations"),
                          counted(run.data->names.size(), "{} model", "{} models"))),
                   "muted");
    add_view(page, publication, 0, maps, paged, job);
    page.finding(which_map_to_use(run));
    page.finding(how_far_to_trust(run));
    for (std::size_t k = 1; k < publication.views.size(); ++k) add_view(page, publication, k, maps, paged, job);
    add_numbers(page, publication.input);
    add_record(page, publication.project, run);
    return page.encode(qs(publication.project.title));
}

}  // namespace bsps::ui
