#include "core/narrative/story.h"

#include "core/cartography/layers.h"

namespace bsps {

std::vector<Slide> default_story(const Run& run) {
    const bool binary = run.data->family->classes;
    std::vector<Slide> story{{.map = {.layer = "prediction", .fade = false}}};
    if (run.evaluation) story.push_back({.chart = binary ? "roc" : "scores"});
    if (run.data->names.size() > 1) story.push_back({.map = {.layer = "leader"}});
    story.push_back({.map = {.layer = "intercept"}});
    story.push_back({.map = {.layer = "width"}});
    if (run.evaluation && !run.data->family->background)
        story.push_back({.chart = binary ? "reliability" : "predicted"});
    return story;
}

std::pair<std::string, std::string> map_slide_text(const Slide& slide, const Run& run,
                                                   const std::vector<Finding>& findings) {
    const Layer& layer = layer_of(settled(slide.map, run));
    std::string caption = layer.explanation;
    if (layer.id == "leader" && findings.size() > leader_finding) caption = findings[leader_finding].answer;
    if (layer.id == "intercept" && findings.size() > miss_finding) caption = findings[miss_finding].answer;
    return {slide.title.empty() ? map_title(slide.map, run) : slide.title,
            slide.caption.empty() ? caption : slide.caption};
}

}  // namespace bsps
