#include "app/cli/figures.h"

#include "core/base/text.h"
#include "core/cartography/colours.h"
#include "core/cartography/layers.h"
#include "core/narrative/story.h"

namespace bsps::cli {
namespace {

std::size_t position_among(const std::string& name, const std::vector<std::string>& names) {
    const std::size_t position = std::ranges::find(names, name) - names.begin();
    if (position == names.size()) refuse("There is no \"{}\". Choose from {}.", name, listing(names, 30));
    return position;
}

LayerId layer_named(const std::string& name, const Run& run) {
    std::vector<std::string> names{name_of(LayerId::areas), name_of(LayerId::weights)};
    for (const Layer& layer : layers()) {
        if (why_unavailable(layer, run).empty()) names.push_back(name_of(layer.id));
    }
    return named<LayerId>(names[position_among(name, names)]).value();
}

/// A chart if one is named, and else the map.
Slide slide_of(const std::string& chart, const std::string& map, const std::string& model, const Arguments& arguments,
               const Project& project) {
    const Run& run = project.latest_run();
    Slide slide{chart, arguments.view};
    MapView& view = slide.map;
    view.when = project.questions.when;
    if (arguments.row > run.data->rows())
        refuse("The table has only {}.", counted(run.data->rows(), "{} row", "{} rows"));
    if (arguments.row > 0) view.candidate = arguments.row - 1;
    std::vector<std::string> names = chart.empty() ? run.data->names : std::vector<std::string>();
    for (const Drivers::Covariate& covariate : run.drivers.covariates) {
        if (!chart.empty() && chart != "why") names.push_back(covariate.name);
    }
    for (const Trend& trend : run.trends) {
        if (chart == "why") names.push_back(trend.name);
    }
    if (!model.empty()) view.candidate = position_among(model, names);
    if (!arguments.second_model.empty()) view.second_candidate = position_among(arguments.second_model, names);
    std::vector<std::string> ramp_names(ramps().size());
    std::ranges::transform(ramps(), ramp_names.begin(), &Ramp::name);
    if (!view.ramp.empty()) position_among(view.ramp, ramp_names);
    view.layer = layer_named(map, run);
    view.threshold = view.layer == LayerId::present ? project.questions.cutoff : project.questions.threshold;
    if (view.realisation > 0 && view.layer != LayerId::prediction)
        throw UsageError("A realisation takes the place of the prediction, and of no other map.");
    if (view.as_change && (view.layer != LayerId::prediction || view.realisation > 0))
        throw UsageError("The change is that of the prediction, and of no other map.");
    if (view.next_places && project.questions.next_count == 0)
        throw UsageError("Say how many places to propose: --next N.");
    if (view.next_places && !project.questions.next_for_limit) view.threshold.reset();
    return slide;
}

/// LAYER[:MODEL]. What is no map is taken for a chart.
Slide panel_of(const std::string& text, const Arguments& arguments, const Project& project) {
    const std::size_t colon = text.find(':');
    const std::string name = text.substr(0, colon);
    const std::string model = colon == std::string::npos ? arguments.model : text.substr(colon + 1);
    const bool is_map = name.empty() || named<LayerId>(name).has_value();
    return slide_of(is_map ? "" : name, is_map ? name : arguments.map, model, arguments, project);
}

}  // namespace

ui::FigureRequest figure_of(const Arguments& arguments, const Project& project) {
    ui::FigureRequest request{.area = arguments.area, .size = arguments.size};
    if (arguments.slide > 0) {
        const std::vector<Slide> slides = story_of(project.latest_run(), project);
        if (arguments.slide > slides.size())
            refuse("The presentation has only {}.", counted(slides.size(), "{} slide", "{} slides"));
        request.slide = slides[arguments.slide - 1];
        return request;
    }
    for (const std::string& panel : arguments.panels) request.panels.push_back(panel_of(panel, arguments, project));
    if (request.panels.empty())
        request.slide = slide_of(arguments.chart, arguments.map, arguments.model, arguments, project);
    request.slide.title = arguments.title;
    request.slide.caption = arguments.caption;
    return request;
}

}  // namespace bsps::cli
