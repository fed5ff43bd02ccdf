#include "ui/report/headless.h"

#include <QApplication>

#include "core/base/plain_locale.h"
#include "core/base/text.h"
#include "core/narrative/story.h"
#include "core/project/wording.h"
#include "core/settings/candidate_text.h"
#include "ui/base/text.h"
#include "ui/report/explanation_page.h"
#include "ui/report/map_figures.h"
#include "ui/report/publication.h"

namespace bsps::ui {
namespace {

/// Charts are widgets, and text needs fonts, so there has to be an application. It opens no window.
std::unique_ptr<QApplication> unseen_application() {
    // On Windows there is always a desktop, and only its platform knows the fonts.
    qputenv("QT_QPA_PLATFORM", QSysInfo::kernelType() == "winnt" ? "windows" : "offscreen");
    qputenv("QT_ENABLE_HIGHDPI_SCALING", "0");
    qputenv("QT_QPA_PLATFORMTHEME", "");
    qputenv("QT_FONT_DPI", "96");
    qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString& message) {
        if (type == QtCriticalMsg || type == QtFatalMsg) QTextStream(stderr) << message << '\n';
    });
    static int count = 1;
    static std::string name = "bsps";
    static std::array<char*, 2> words{name.data(), nullptr};
    auto application = std::make_unique<QApplication>(count, words.data());
    use_plain_c_locale();
    return application;
}

ChartInput whole_input(const Project& project, const Job& job) {
    const Run& run = project.latest_run();
    ChartInput input = input_of(project, project.runs.back());
    input.findings = findings(run);
    if (const std::optional<AreaPlan> plan = plan_for_areas(run, project.questions))
        input.areas = std::make_shared<AreaMeans>(find_area_means(run, *plan, project.kept_shapes, job));
    if (const std::optional<AreaPlan> plan = plan_for_whole(run, project.questions))
        input.whole = std::make_shared<AreaMeans>(find_area_means(run, *plan, {}, job));
    if (const std::optional<SamplingPlan> plan = plan_for_next(run, project.questions))
        input.next = std::make_shared<NextPlaces>(find_next_places(run, *plan, job));
    return input;
}

/// A name may have been mistyped.
Notices unused_aliases(const ChartInput& input) {
    const Run& run = *input.run;
    Notices warnings;
    for (const std::string& alias : run.settings.aliases) {
        const std::string name = split_assignment(alias).first;
        const auto has_it = [&](const Column& column) {
            return column.name == name || std::ranges::any_of(indices(run.table->rows()), [&](std::size_t row) {
                       return column.text(row) == name;
                   });
        };
        const bool is_known =
            std::ranges::count(run.data->names, name) > 0 ||
            std::ranges::count(run.recipe.covariates, name, &Attachment::name) > 0 ||
            (input.areas && std::ranges::count(input.areas->areas, name, &AreaMeans::Area::name) > 0) ||
            std::ranges::any_of(run.table->columns, has_it);
        if (!is_known)
            notify(warnings, Warning::unused_option,
                   "No column, category, area or model is called \"{}\", so its alias is unused.", name);
    }
    return warnings;
}

/// By its name or, if none has that, by its number from 1.
std::size_t area_named(const AreaMeans& means, const std::string& text) {
    std::vector<std::string> names(means.areas.size());
    std::ranges::transform(means.areas, names.begin(), &AreaMeans::Area::name);
    if (const auto found = std::ranges::find(names, text); found != names.end()) return found - names.begin();
    const std::size_t number = qs(text).toULongLong();
    if (number < 1 || number > names.size()) refuse("There is no \"{}\". Choose from {}.", text, listing(names));
    return number - 1;
}

}  // namespace

Notices write_document_without_display(const Project& project, bool slides, const StagedFile& file, const Job& job) {
    const auto kind = slides ? Publication::Kind::slides : Publication::Kind::report;
    check_format(file.path(), kind);
    const auto application = unseen_application();
    Publication publication = Publication::plan(kind, project, whole_input(project, job), Backdrop::of(project));
    for (std::size_t view = 0; view < publication.views.size(); ++view) publication.draw_chart(view);
    Notices warnings = publication.write(file, job);
    add_once(warnings, unused_aliases(publication.input));
    return warnings;
}

Notices write_figure_without_display(const Project& project, FigureRequest request, const StagedFile& file,
                                     const Job& job) {
    const auto application = unseen_application();
    const ChartInput input = whole_input(project, job);
    Slide& whole = request.slide;
    for (Slide& slide : request.panels.empty() ? std::span(&whole, 1) : std::span(request.panels)) {
        if (!input.areas && (slide.chart == "areas" || slide.chart == "series" || slide.map.layer == LayerId::areas))
            throw UsageError("Say what the areas are: --by COLUMN or --by POLYGON_FILE.");
        if (slide.chart == "amounts" && !input.whole) throw UsageError("Ask for the amounts too: --how-much.");
        if (slide.chart == "gain" && !input.next) throw UsageError("Say how many places to propose: --next N.");
        if (input.areas && !request.area.empty() && !slide.chart.empty())
            slide.map.candidate = area_named(*input.areas, request.area);
    }
    MapFigures maps(input, Backdrop::of(project), job);
    Figure figure;
    if (request.panels.empty()) {
        figure = whole.chart.empty() ? maps.make(whole, job) : chart_figure(whole, input);
    } else {
        const std::string title = whole.title.empty() ? capitalised(response_caption(*input.run)) : whole.title;
        figure = panel_figure(qs(title), qs(whole.caption), maps.lay_out(request.panels, job));
    }
    file.write(figure.encode(extension_of(file.path()), request.size).toStdString());
    Notices warnings = maps.warnings();
    add_once(warnings, unused_aliases(input));
    return warnings;
}

Notices write_explanation_without_display(const Project& project, std::shared_ptr<const Explanation> explanation,
                                          const StagedFile& file, const Job& job) {
    const auto application = unseen_application();
    ChartInput input = input_of(project, project.runs.back());
    input.explanation = std::move(explanation);
    return ExplanationPage(project, std::move(input), Backdrop::of(project)).write(file, job);
}

}  // namespace bsps::ui
