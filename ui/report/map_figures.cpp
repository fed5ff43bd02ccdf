#include "ui/report/map_figures.h"

#include "core/base/assign.h"
#include "core/intake/prepare.h"
#include "core/narrative/story.h"
#include "ui/base/text.h"
#include "ui/map/painter.h"

namespace bsps::ui {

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

std::shared_ptr<const Scene> MapFigures::scene(const MapView& wanted, const Job& job) {
    const Run& run = *input_.run;
    const MapView view = settled(wanted, run);
    const Extent shown = view.extent.value_or(space_->extent);
    const Extent around = shown.grown(shown.longer_side() / 2);
    if (backdrop_.has_tiles() && assign_if_changed(tiled_, around))
        adopt(basemap_->with_tiles(*space_, backdrop_, around, job));
    const Surface* surface = nullptr;
    if (view.layer != LayerId::areas && view.as_surface && why_no_surface(view, run).isEmpty()) {
        const bool predictions = layer_of(view).reach == Layer::Reach::with_rasters;
        auto& [hiding, extent, kept] = surfaces_[predictions];
        const When when = dates_of(view, run).when();
        if (hiding != view.hide_far || extent != around || kept.when != when)
            kept = Surface::compute(run, *space_, extent = around, cells_, hiding = view.hide_far,
                                    predictions ? std::optional(when) : std::nullopt, job);
        surface = &kept;
    }
    const auto scene = std::make_shared<Scene>(
        view.layer == LayerId::areas
            ? Scene::of_areas(run, input_.areas ? *input_.areas : AreaMeans(), *space_, view, job)
            : Scene::of_view(run, view, surface, Theme::of(false), job));
    scene->space = space_;
    scene->basemap = basemap_;
    return scene;
}

Figure MapFigures::make(const Slide& slide, const std::shared_ptr<const Scene>& shown) const {
    const Extent extent = slide.map.extent.value_or(space_->extent);
    const QSizeF legend(legend_width, legend_height(shown->legend) + 28);
    const auto [title, caption] = map_slide_text(slide, *input_.run, input_.findings, input_.areas.get());
    return {qs(title), qs(caption),
            [shown, extent, legend, whole = !slide.map.extent](QCPPainter& painter, const QRectF& area) {
                const Viewport port =
                    whole ? Viewport::beside_legend(extent, area, legend) : Viewport::fitting(extent, area);
                paint_scene(painter, *shown, port, {}, Theme::of(false), 1);
                paint_furniture(painter, *shown, port, Theme::of(false));
            },
            [legend, shape = std::clamp(extent.height() / extent.width(), 0.4, 1.15)](double width) {
                return width < 3 * legend_width ? shape * width + legend.height()
                                                : std::max(shape * (width - legend_width), legend.height() + 20);
            }};
}

}  // namespace bsps::ui
