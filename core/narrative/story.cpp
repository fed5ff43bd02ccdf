#include "core/narrative/story.h"

#include "core/analysis/map_points.h"
#include "core/base/language.h"
#include "core/base/numeric.h"
#include "core/cartography/layers.h"

namespace bsps {

namespace {

/// Else its map would be all but blank.
bool has_clear_shift(const Run& run) {
    const Rows rows = spread_indices(run.data->rows(), 5000);
    return std::ranges::count_if(rows, [&](std::size_t row) {
               return std::abs(run.results.mean[0][row] - run.mean_intercept) > 2 * run.results.sd[0][row];
           }) > 0.01 * rows.size();
}

/// Of the first area if several dates are asked for, and else of the station with the most rows.
Slide series_slide(const Run& run, const Questions& questions) {
    if (!questions.areas.by.empty() && DateRange::of_map(run, questions.areas.when).dates.size() > 1)
        return {.chart = "series"};
    const std::vector<Rows> places = rows_by_place(*run.data, run.data->rows_with(Role::train));
    return {"station", {.candidate = std::ranges::max(places, {}, &Rows::size).front()}};
}

}  // namespace

std::vector<Slide> default_story(const Run& run, const Questions& questions) {
    const bool binary = run.data->family->classes;
    std::vector<Slide> story{
        {.map = {.layer = LayerId::prediction, .threshold = binary ? std::nullopt : questions.threshold}}};
    if (binary) story.push_back({.map = {.layer = LayerId::present, .threshold = questions.cutoff}});
    if (!binary && questions.threshold)
        story.push_back({.map = {.layer = LayerId::exceedance, .threshold = questions.threshold}});
    if (!questions.areas.by.empty())
        story.insert(story.end(), {{.map = {.layer = LayerId::areas}}, {.chart = "areas"}});
    if (run.date_model) story.push_back(series_slide(run, questions));
    if (!run.drivers.covariates.empty()) story.push_back({.chart = "importance"});
    if (run.evaluation) story.push_back({.chart = binary ? "roc" : "scores"});
    if (run.data->names.size() > 1) story.push_back({.map = {.layer = LayerId::leader}});
    if (run.date_model && run.data->names.size() > 1) story.push_back({.chart = "periods"});
    if (has_clear_shift(run)) story.push_back({.map = {.layer = LayerId::intercept}});
    story.push_back({.map = {.layer = LayerId::width}});
    if (run.evaluation && !run.data->family->background)
        story.push_back({.chart = binary ? "reliability" : "predicted"});
    for (Slide& slide : story) slide.map.when = questions.when;
    return story;
}

std::pair<std::string, std::string> map_slide_text(const Slide& slide, const Run& run,
                                                   const std::vector<Finding>& findings, const AreaMeans* areas) {
    const MapView view = settled(slide.map, run);
    const Layer& layer = layer_of(view);
    std::string title = map_title(view, run);
    std::string caption = say(layer.explanation);
    if (layer.id == LayerId::present) caption = what_cutoff_does(run, view.threshold.value_or(0)).answer;
    if (layer.id == LayerId::leader && findings.size() > leader_finding) caption = findings[leader_finding].answer;
    if (layer.id == LayerId::intercept && findings.size() > miss_finding) caption = findings[miss_finding].answer;
    if (view.layer == LayerId::weights)
        caption = say("All the weights share one scale. The last map is the shift that is left after weighting.");
    if (view.layer == LayerId::areas) {
        title = say("The mean in each area");
        if (areas != nullptr) title = areas->range.dated(title);
        caption = areas != nullptr ? how_areas_differ(run, *areas).answer : say("No areas have been chosen.");
    }
    return {slide.title.empty() ? title : slide.title, slide.caption.empty() ? caption : slide.caption};
}

}  // namespace bsps
