#include "core/narrative/story.h"

#include "core/analysis/map_points.h"
#include "core/base/language.h"
#include "core/base/numeric.h"
#include "core/cartography/layers.h"
#include "core/narrative/decision_text.h"

namespace bsps {

namespace {

/// Of the first area if several dates are asked for, and else of the station with the most rows.
Slide series_slide(const Run& run, const Questions& questions) {
    if (!questions.areas.by.empty() && DateRange::of_map(run, questions.areas.when).dates.size() > 1)
        return {.chart = "series"};
    const std::vector<Rows> places = rows_by_place(*run.data, run.data->rows_with(Role::train));
    return {"station", {.candidate = std::ranges::max(places, {}, &Rows::size).front()}};
}

}  // namespace

std::vector<Slide> default_story(const Run& run, const Project& project) {
    const Questions& questions = project.questions;
    const bool binary = run.data->family->classes;
    std::vector<Slide> story{
        {.map = {.layer = LayerId::prediction, .threshold = binary ? std::nullopt : questions.threshold}}};
    if (binary) story.push_back({.map = {.layer = LayerId::present, .threshold = questions.cutoff}});
    if (!binary && questions.threshold)
        story.push_back({.map = {.layer = LayerId::exceedance, .threshold = questions.threshold}});
    if (questions.how_much) story.push_back({.chart = "amounts"});
    if (const auto earlier = project.run_before(&run); earlier && earlier->table != run.table)
        story.push_back({.map = {.layer = LayerId::prediction, .as_change = true}});
    if (!questions.areas.by.empty())
        story.insert(story.end(), {{.map = {.layer = LayerId::areas}}, {.chart = "areas"}});
    if (run.date_model) story.push_back(series_slide(run, questions));
    if (!run.drivers.covariates.empty()) story.push_back({.chart = "importance"});
    story.push_back({.chart = "comparison"});
    if (run.data->names.size() > 1) story.push_back({.map = {.layer = LayerId::most_accurate}});
    if (!run.trends.empty() && run.trends.front().changes_lead()) story.push_back({.chart = "why"});
    if (run.omissions.each.size() > 1) story.push_back({.chart = "without"});
    story.push_back({.map = {.layer = LayerId::width}});
    if (run.evaluation && !run.data->family->background)
        story.push_back({.chart = binary ? "reliability" : "predicted"});
    for (Slide& slide : story) slide.map.when = questions.when;
    if (questions.next_count > 0) story.insert(story.end(), {next_slide(run, questions), {.chart = "gain"}});
    story.push_back({Slide::advice, {.when = questions.when}});
    return story;
}

std::vector<Slide> story_of(const Run& run, const Project& project) {
    return project.slides.empty() ? default_story(run, project) : project.slides;
}

std::string slide_name(const Slide& slide, const Run& run, const AreaMeans* areas) {
    if (!slide.title.empty()) return slide.title;
    if (slide.map.next_places) return say("Where to sample next");
    if (slide.map.realisation > 0) return say("Equally likely map {}", slide.map.realisation);
    if (slide.map.as_change) return say("How the map has changed");
    if (slide.map.layer != LayerId::areas) return map_title(slide.map, run);
    return areas != nullptr ? areas->range.dated(say("The mean in each area")) : say("The mean in each area");
}

std::string map_explanation(const MapView& view, const Run& run) {
    if (view.as_change) return say("There is no earlier run of this response.");
    if (view.layer == LayerId::intercept) return where_all_miss(run).answer;
    if (view.layer == LayerId::areas) return say("No areas have been chosen.");
    if (view.layer == LayerId::weights)
        return say("All the weights share one scale. The last map is the shift that is left after weighting.");
    return say(layer_of(view).explanation);
}

}  // namespace bsps
