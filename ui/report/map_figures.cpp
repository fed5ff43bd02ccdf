#include "ui/report/map_figures.h"

#include "core/base/assign.h"
#include "core/intake/prepare.h"
#include "core/narrative/story.h"
#include "core/project/wording.h"
#include "ui/base/text.h"
#include "ui/map/compared_maps.h"
#include "ui/map/frame.h"

namespace bsps::ui {
namespace {

/// With the weights spelt out, each as a slide of its own, and then the intercept.
std::vector<Slide> with_each_weight(const std::vector<Slide>& slides, const Run& run) {
    std::vector<Slide> each;
    for (const Slide& slide : slides) {
        if (!slide.chart.empty() || slide.map.layer != LayerId::weights) {
            each.push_back(slide);
            continue;
        }
        MapView view = slide.map;
        view.layer = LayerId::weight;
        for (view.candidate = 0; view.candidate < run.data->names.size(); ++view.candidate)
            each.push_back({.map = view, .title = capitalised(model_name(run, view.candidate))});
        // What was chosen for the weights' scale does not suit the intercept's.
        view.layer = LayerId::intercept;
        view.low = view.high = std::nullopt;
        view.breaks.typed.clear();
        view.ramp.clear();
        each.push_back({.map = view});
    }
    return each;
}

/// The map of areas has means, which vary far less than single places.
bool are_of_one_quantity(const MapView& first, const MapView& second) {
    if (first.as_change != second.as_change) return false;
    if (first.layer == second.layer) return true;
    if (first.layer == LayerId::areas || second.layer == LayerId::areas) return false;
    const Layer::Unit unit = layer_of(first).unit;
    return unit == layer_of(second).unit && (unit == Layer::Unit::response || unit == Layer::Unit::error);
}

}  // namespace

MapFigures::MapFigures(ChartInput input, Backdrop backdrop, const Job& job, double cells)
    : input_(std::move(input)),
      backdrop_(std::move(backdrop)),
      cells_(cells),
      space_(std::make_shared<MapSpace>(MapSpace::of(*input_.run))) {
    adopt(Basemap::load(*space_, backdrop_, job));
}

void MapFigures::adopt(Basemap basemap) {
    for (const QString& problem : basemap.problems)
        add_once(warnings_, {{Warning::missing_layer, problem.toStdString()}});
    basemap_ = std::make_shared<Basemap>(std::move(basemap));
}

std::shared_ptr<const Scene> MapFigures::scene(const MapView& wanted, const Job& job, const Legend* scale) {
    const Run& run = *input_.run;
    const MapView view = settled(wanted, run);
    const Extent shown = view.extent.value_or(space_->extent);
    const Extent around = shown.grown(shown.longer_side() / 2);
    if (backdrop_.has_tiles() && assign_if_changed(tiled_, around))
        adopt(basemap_->with_tiles(*space_, backdrop_, around, job));
    const Surface* surface = nullptr;
    if (view.layer != LayerId::areas && view.realisation == 0 && !view.as_change && view.as_surface &&
        why_no_surface(view, run).isEmpty()) {
        const bool predictions = layer_of(view).reach == Layer::Reach::with_rasters;
        auto& [cut, extent, kept] = surfaces_[predictions];
        const When when = dates_of(view, run).when();
        if (cut != cut_of(view) || extent != around || kept.when != when)
            kept = Surface::compute(run, *space_, extent = around, cells_, cut = cut_of(view), predictions, when, job);
        surface = &kept;
        // A cut that was chosen for the user is plain to see on a map.
        if (view.clip != Clip::automatic) add_once(warnings_, space_->footprint->notices(view.clip));
    }
    const auto scene = std::make_shared<Scene>();
    if (view.layer == LayerId::areas) {
        *scene = Scene::of_areas(run, input_.areas ? *input_.areas : AreaMeans(), *space_, view, job);
    } else if (view.as_change) {
        *scene = change_scene(input_.earlier.get(), run, *space_, view, Theme::of(false), job);
    } else if (view.realisation > 0) {
        *scene = Scene::of_realisation(run, *space_, view, Theme::of(false), job);
    } else {
        *scene = Scene::of_view(run, view, surface, Theme::of(false), job, scale);
    }
    if (view.next_places && input_.next) scene->mark(*input_.next, *space_);
    scene->space = space_;
    scene->basemap = basemap_;
    return scene;
}

PanelLayout MapFigures::layout_for(const MapView& view) const {
    PanelLayout layout;
    layout.extent = view.extent.value_or(space_->extent);
    if (view.locator) layout.locator = view.extent ? LocatorMap::of(*space_, *view.extent) : basemap_->locator;
    QStringList credits{basemap_->credit()};
    if (space_->crs.on_earth && !MapFrame::uses_degrees(*space_))
        credits.prepend(qs(with_units(space_->crs.name, space_->crs.unit)));
    credits.removeAll(QString());
    layout.credit = credits.join(" · ");
    return layout;
}

const RunComparison* MapFigures::since_earlier(const Job& job) {
    if (!input_.earlier) return nullptr;
    if (!since_earlier_) since_earlier_ = RunComparison::of(*input_.earlier, *input_.run, job.quiet());
    return &*since_earlier_;
}

Figure MapFigures::titled(const Slide& slide, PanelLayout layout, const Job& job) {
    MapAnswers answers{input_.areas.get(), input_.next.get()};
    if (slide.map.as_change && input_.earlier)
        answers.change = MapAnswers::Change{input_.earlier.get(), since_earlier(job)};
    const Headline headline =
        map_headline(slide, *input_.run, *space_, basemap_->surroundings->places, answers, job.quiet());
    layout.towns = headline.towns;
    Figure figure = panel_figure(qs(headline.title), qs(headline.caption), std::move(layout));
    figure.is_one_colour = headline.is_one_colour;
    figure.towns = headline.towns;
    return figure;
}

Figure MapFigures::make(const Slide& slide, const std::shared_ptr<const Scene>& shown, const Job& job) {
    PanelLayout layout = layout_for(slide.map);
    layout.panels.push_back({.scene = shown});
    layout.legends.push_back(shown->legend);
    return titled(slide, std::move(layout), job);
}

Figure MapFigures::make(const Slide& slide, const Job& job) {
    if (slide.map.layer == LayerId::weights) return titled(slide, lay_out({slide}, job), job);
    return make(slide, scene(slide.map, job), job);
}

Figure MapFigures::around_row(std::size_t row, const std::string& name, const Job& job) {
    const Run& run = *input_.run;
    MapView view{.layer = LayerId::prediction, .samples = Samples::none, .locator = false};
    if (run.recipe.dates) view.when = {run.recipe.dates->text(run.data->dates[row])};
    PanelLayout layout = layout_for(view);
    layout.panels.push_back({.scene = scene(view, job)});
    layout.legends.push_back(layout.panels.front().scene->legend);
    layout.towns = {{.name = name, .x = space_->x[row], .y = space_->y[row]}};
    return panel_figure(qs(map_title(view, run)), {}, std::move(layout));
}

Legend MapFigures::share_scale(const std::vector<MapView>& views, const Rows& positions, std::vector<Panel>& panels,
                               const Job& job) {
    const MapView& first = views[positions.front()];
    Legend legend = panels[positions.front()].scene->legend;
    const bool is_shared_already = positions.size() == 1 || first.as_change || !legend.categories.empty() ||
                                   first.layer == LayerId::weight || first.layer == LayerId::areas ||
                                   first.layer == LayerId::local_error || first.layer == LayerId::local_bias;
    if (!is_shared_already) {
        std::vector<float> pooled;
        for (const std::size_t k : positions) {
            const Scene& own = *panels[k].scene;
            const std::vector<float> of_rows = own.shown ? select(own.values, *own.shown) : own.values;
            std::ranges::copy(own.cell_values.empty() ? of_rows : own.cell_values, std::back_inserter(pooled));
        }
        const std::string caption = legend.caption;
        legend = make_legend(*input_.run, first, pooled);
        legend.caption = caption;
        for (const std::size_t k : positions) panels[k].scene = scene(views[k], job, &legend);
    }
    for (const std::size_t k : positions) {
        for (const Legend::Key& key : panels[k].scene->legend.keys) {
            if (std::ranges::count(legend.keys, key) == 0) legend.keys.push_back(key);
        }
    }
    return legend;
}

PanelLayout MapFigures::lay_out(const std::vector<Slide>& slides, const Job& job) {
    PanelLayout layout = layout_for(slides.front().map);
    std::vector<MapView> views;
    std::vector<Rows> quantities;
    for (const Slide& slide : with_each_weight(slides, *input_.run)) {
        const MapView& view = views.emplace_back(settled(slide.map, *input_.run));
        Panel& panel = layout.panels.emplace_back();
        if (!slide.chart.empty()) {
            panel.chart = chart_figure(slide, input_);
            panel.heading = find_chart(slide.chart, input_)->title(input_);
            continue;
        }
        panel.heading = qs(slide_name(slide, *input_.run, input_.areas.get()));
        panel.scene = scene(view, job);
        const auto alike = std::ranges::find_if(
            quantities, [&](const Rows& own) { return are_of_one_quantity(views[own.front()], view); });
        (alike == quantities.end() ? quantities.emplace_back() : *alike).push_back(views.size() - 1);
    }
    for (const Rows& positions : quantities)
        layout.legends.push_back(share_scale(views, positions, layout.panels, job));
    if (quantities.empty()) layout.credit.clear();
    return layout;
}

}  // namespace bsps::ui
