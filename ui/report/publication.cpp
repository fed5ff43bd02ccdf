#include "ui/report/publication.h"

#include "core/narrative/story.h"
#include "ui/report/map_figures.h"
#include "ui/report/markup.h"
#include "ui/report/powerpoint.h"
#include "ui/report/report.h"
#include "ui/report/slides.h"

namespace bsps::ui {
namespace {

constexpr std::size_t most_curves = 4;
constexpr std::size_t most_weight_maps = 12;
constexpr std::size_t most_error_maps = 3;
constexpr double cells_for_a_browser = 90'000;

/// From the first to the last, so that a map of errors has them all.
When held_out_dates(const Run& run) {
    if (!run.date_model || !run.recipe.dates) return {};
    const Dataset& data = *run.judged().data;
    const auto [first, last] = std::ranges::minmax(select(data.dates, data.rows_with(Role::test)));
    return {run.recipe.dates->range_text(first, last), first < last ? Summing::mean : Summing::each};
}

/// Else its map would be all but blank.
bool has_clear_shift(const Run& run) {
    const Rows rows = spread_indices(run.data->rows(), 5000);
    return std::ranges::count_if(rows, [&](std::size_t row) {
               return std::abs(run.results.mean[0][row] - run.mean_intercept) > 2 * run.results.sd[0][row];
           }) > 0.01 * rows.size();
}

bool can_draw(const MapView& view, const ChartInput& input) {
    return (view.layer != LayerId::areas || input.areas) && (!view.next_places || input.next) &&
           (!view.as_change || input.earlier);
}

/// The story, with the prediction first, and then what a careful reader wants that it lacks.
std::vector<Slide> report_slides(std::vector<Slide> story, const Run& run, const Project& project) {
    std::vector<Slide> more = default_story(run, project);
    for (std::size_t k = 0; k < std::min(run.drivers.covariates.size(), most_curves); ++k)
        more.push_back({"response", {.candidate = k}});
    more.insert(more.end(), {{.chart = "roc"}, {.chart = "scores"}});
    if (run.data->names.size() > 1) more.push_back({.chart = "periods"});
    for (std::size_t k = 0; k < std::min(run.trends.size(), most_curves); ++k) {
        const bool is_followed =
            std::ranges::count(run.recipe.weight_columns, run.trends[k].name, &WeightColumn::name) > 0;
        if (is_followed || run.trends[k].changes_lead()) more.push_back({"why", {.candidate = k}});
    }
    if (has_clear_shift(run)) more.push_back({.map = {.layer = LayerId::intercept}});
    Rows heaviest = indices(run.data->names.size());
    std::ranges::stable_sort(heaviest, std::greater(), [&](std::size_t j) { return std::abs(run.mean_weights[j]); });
    heaviest.resize(std::min(heaviest.size(), most_weight_maps));
    for (const std::size_t j : std::span(heaviest).first(std::min(heaviest.size(), most_error_maps)))
        more.push_back({.map = {.layer = LayerId::local_error, .candidate = j}});
    if (run.data->names.size() > 1) more.push_back({.map = {.layer = LayerId::leader}});
    for (const std::size_t j : heaviest) more.push_back({.map = {.layer = LayerId::weight, .candidate = j}});
    if (run.evaluation) more.push_back({.map = {.layer = LayerId::error, .when = held_out_dates(run)}});
    more.insert(more.end(), {{.chart = "cutoff"}, {.chart = "coverage"}, {.chart = "folds"}});
    for (const Slide& slide : more) {
        const auto is_alike = [&](const Slide& other) {
            const bool one_of_several = slide.chart == "response" || slide.chart == "why" ||
                                        slide.map.layer == LayerId::weight || slide.map.layer == LayerId::local_error;
            return other.chart == slide.chart && other.map.next_places == slide.map.next_places &&
                   other.map.realisation == slide.map.realisation && other.map.as_change == slide.map.as_change &&
                   (!slide.chart.empty() || other.map.layer == slide.map.layer) &&
                   (!one_of_several || other.map.candidate == slide.map.candidate);
        };
        if (std::ranges::none_of(story, is_alike)) story.push_back(slide);
    }
    std::erase_if(story, [](const Slide& slide) {
        return slide.chart == Slide::advice && slide.caption.empty();
    });  // as page 1 has it
    const auto main = std::ranges::find_if(story, [](const Slide& slide) {
        return slide.chart.empty() && slide.map.layer == LayerId::prediction && slide.map.is_plain();
    });
    std::rotate(story.begin(), main, main + 1);
    return story;
}

}  // namespace

ChartInput input_of(const Project& project, std::shared_ptr<const Run> run) {
    const bool validated = project.validation && run && project.validation->applies_to(*run);
    std::shared_ptr<const Run> earlier = project.run_before(run.get());
    return {.run = std::move(run),
            .validation = validated ? project.validation : nullptr,
            .questions = project.questions,
            .earlier = std::move(earlier)};
}

void check_format(const std::string& path, Publication::Kind kind) {
    if (extension_of(path) == ".pdf") return;
    if (kind == Publication::Kind::slides && extension_of(path) != ".pptx")
        throw UsageError("The name of the slides must end in .pdf or .pptx.");
    if (kind == Publication::Kind::report && extension_of(path) != ".html")
        throw UsageError("A report's name must end in .html or .pdf.");
}

Publication Publication::plan(Kind kind, const Project& project, const ChartInput& input, const Backdrop& backdrop) {
    std::vector<Slide> slides = story_of(*input.run, project);
    if (kind == Kind::report) slides = report_slides(slides, *input.run, project);
    Publication result{kind, project, input, backdrop};
    for (Slide& slide : slides) {
        if (slide.is_text()) {
            Headline text = text_headline(slide, *input.run);
            result.views.push_back({{Slide::own_text, {}, std::move(text.title), std::move(text.caption)}});
        } else if (slide.chart.empty() ? can_draw(slide.map, input) : find_chart(slide.chart, input) != nullptr)
            result.views.push_back({slide});
    }
    return result;
}

void Publication::draw_chart(std::size_t view) {
    Slide& slide = views.at(view).slide;
    if (slide.chart.empty() || slide.is_text()) return;
    const Figure figure = chart_figure(slide, input);
    slide.title = figure.title.toStdString();
    slide.caption = figure.caption.toStdString();
    views[view].chart = figure.body_image(kind == Kind::slides ? slide_layout::picture.size() : Markup::picture_size);
}

Notices Publication::write(const StagedFile& file, const Job& job) const {
    check_format(file.path(), kind);
    if (views.empty()) refuse("This run has none of the presentation's slides.");
    Cover cover = Cover::of(project, *input.run);
    cover.logo = read_logo(project.logo);
    const std::string format = extension_of(file.path());
    MapFigures maps =
        format == ".html" ? MapFigures(input, backdrop, job, cells_for_a_browser) : MapFigures(input, backdrop, job);
    QByteArray bytes;
    if (kind == Kind::report) {
        bytes = report_bytes(*this, cover, maps, format == ".pdf", job);
    } else {
        bytes = (format == ".pdf" ? slides_pdf : slides_pptx)(slide_sheets(*this, cover, maps, job), cover, job);
    }
    file.write({bytes.data(), static_cast<std::size_t>(bytes.size())});
    return maps.warnings();
}

}  // namespace bsps::ui
