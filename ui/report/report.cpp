#include "ui/report/report.h"

#include <QByteArray>

#include "core/base/text.h"
#include "core/base/version.h"
#include "core/narrative/comparison_text.h"
#include "core/narrative/decision_text.h"
#include "core/narrative/model_text.h"
#include "core/narrative/summary.h"
#include "core/narrative/trust_text.h"
#include "core/project/command.h"
#include "core/project/wording.h"
#include "core/settings/options.h"
#include "ui/report/live_map.h"
#include "ui/report/markup.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr double least_main_map_height = 300;

/// It is not left alone at the foot of a page.
void add_heading(Markup& page, const QString& text) {
    constexpr double least_beneath = 50;
    page.section(text, {}, least_beneath, false);
}

/// A picture on paper, and as a rule a live map in a browser.
void add_map(Markup& page, const Figure& figure, const Scene& scene, const Slide& slide, const QImage& still) {
    // A live map has no numbered marks, and the others have cells of their own.
    if (page.is_paged() || !slide.map.is_plain()) {
        page.picture(still.isNull() ? figure.body_image(Markup::picture_size) : still, figure.title);
        return;
    }
    page.live_map(map_data(scene, slide.map.extent, figure.towns),
                  still.isNull() ? still : still.scaledToWidth(800, Qt::SmoothTransformation), figure.title);
}

/// The finding, the map, and the advice. If that is to use one model alone, its map stands beside the combined one.
void add_first_page(Markup& page, const Publication& publication, const Cover& cover, MapFigures& maps,
                    const Job& job) {
    const Run& run = *publication.input.run;
    const Slide& slide = publication.views.front().slide;
    const std::shared_ptr<const Scene> scene = maps.scene(slide.map, job);
    Figure figure = maps.make(slide, scene, job);
    if (run.verdicts.worse) {
        Slide rival{.map = slide.map};
        rival.map.layer = LayerId::candidate;
        rival.map.candidate = run.verdicts.best_candidate;
        figure =
            maps.titled(slide, maps.lay_out({rival, {.map = slide.map, .title = say("The combined map")}}, job), job);
    }
    page.cover(cover);
    page.heading(figure.title);
    page.paragraph(figure.caption, "muted");
    const auto add_advice = [&run](Markup& target) {
        target.finding(which_map_to_use(run));
        target.finding(how_far_to_trust(run));
    };
    Markup without_map = page;
    add_advice(without_map);
    const double width = Markup::picture_size.width();
    const double height =
        page.is_paged() ? std::max(without_map.room_on_page(), least_main_map_height) : figure.body_height(width);
    const QImage still = figure.body_image({width, height});
    if (!page.is_paged()) page.share_among_maps(shared_map_data(*scene));
    run.verdicts.worse ? page.picture(still, figure.title) : add_map(page, figure, *scene, slide, still);
    add_advice(page);
}

void add_view(Markup& page, const Publication::View& view, MapFigures& maps, bool is_first, const Job& job) {
    const auto& [slide, chart] = view;
    const std::shared_ptr<const Scene> scene = slide.chart.empty() ? maps.scene(slide.map, job) : nullptr;
    const Figure figure = scene ? maps.make(slide, scene, job) : Figure{qs(slide.title), qs(slide.caption)};
    const bool has_picture = !slide.is_text() && !figure.is_one_colour;
    page.section(figure.title, figure.caption, has_picture ? Markup::picture_size.height() : 0, is_first);
    if (!has_picture) return;
    scene ? add_map(page, figure, *scene, slide, {}) : page.picture(chart, figure.title);
}

void add_numbers(Markup& page, const ChartInput& input) {
    const Run& run = *input.run;
    if (input.areas) {
        page.heading(qs(input.areas->range.dated(say("The mean in each area"))), true);
        page.paragraph(qs(say("From and To are the {} interval of each predicted mean.", percent(run.settings.level))),
                       "muted");
        page.table(area_columns(run, *input.areas));
    }
    if (input.next) {
        add_heading(page, tr("Where to sample next"));
        page.table(next_columns(run, *input.next));
    }
    constexpr double room_for_findings = 400;
    page.section(tr("Findings"), {}, room_for_findings, false);
    for (const Finding& finding : input.findings) page.finding(finding);
    if (input.validation) page.finding(does_it_hold_up(*input.validation));
    if (run.omissions.each.size() > 1) {
        add_heading(page, tr("What each model adds"));
        page.table(candidate_columns(run));
    }
    if (!run.evaluation) return;
    add_heading(page, tr("Scores on the held-out rows"));
    ScoreTable table = run.evaluation->table;
    for (ScoreLine& line : table)
        line.name = line.kind == Entrant::candidate ? prose_name(run.settings, line) : line.name;
    page.table(score_columns(table, run.data->family->metrics));
}

/// The figures behind a map of the change.
void add_changes(Markup& page, const Publication& publication, MapFigures& maps, const Job& job) {
    const auto is_change = [](const Publication::View& view) { return view.slide.map.as_change; };
    if (!publication.input.earlier || std::ranges::none_of(publication.views, is_change)) return;
    const Run& earlier = *publication.input.earlier;
    const Run& run = *publication.input.run;
    add_heading(page, tr("Since the run before"));
    for (const Finding& finding : comparison_findings(earlier, run, *maps.since_earlier(job))) page.finding(finding);
}

void add_record(Markup& page, const Project& project, const Run& run) {
    page.heading(tr("Data and settings"), true);
    std::vector<std::pair<std::string, std::string>> facts = run_facts(run);
    facts.insert(facts.begin(), {say("Data"), run.table->file_name()});
    page.facts(facts);
    const std::vector<Chosen> chosen = choices_in_force(run.settings);
    if (!chosen.empty()) add_heading(page, tr("What was chosen, and why"));
    for (const Chosen& each : chosen) page.paragraph(qs(each.reason));
    add_heading(page, tr("The model"));
    for (const std::string& line : model_statement(run)) page.paragraph(qs(line));
    if (!model_terms(run).empty()) page.table(term_columns(run));
    for (const Decision& decision : run.decisions_beyond_options()) page.paragraph(for_window(decision.reason_text()));
    add_heading(page, tr("Warnings"));
    for (const Notice& notice : run.warnings) page.paragraph(for_window(notice.message));
    if (run.warnings.empty()) page.paragraph(tr("There were none."));
    add_heading(page, tr("To repeat the analysis"));
    page.paragraph(qs(repeat_command(project, run)), "command");
    add_heading(page, tr("Method"));
    page.paragraph(tr("Cabel, Sugasawa, Kato, Takanashi and McAlinn. Bayesian Spatial Predictive Synthesis. "
                      "arXiv:2203.05197. Computed with BSPS Studio %1.")
                       .arg(qs(product_version())));
    add_heading(page, tr("What the terms mean"));
    page.facts(glossary_for(page.plain_text().toStdString()));
}

}  // namespace

QByteArray report_bytes(const Publication& publication, const Cover& cover, MapFigures& maps, bool paged,
                        const Job& job) {
    Markup page(paged);
    job.report("Drawing the maps", 0);
    add_first_page(page, publication, cover, maps, job);
    for (std::size_t k = 1; k < publication.views.size(); ++k) {
        job.report("Drawing the maps", static_cast<double>(k) / publication.views.size());
        add_view(page, publication.views[k], maps, k == 1, job);
    }
    add_numbers(page, publication.input);
    add_changes(page, publication, maps, job);
    add_record(page, publication.project, *publication.input.run);
    return page.encode(cover.title);
}

}  // namespace bsps::ui
