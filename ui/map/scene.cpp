#include "ui/map/scene.h"

#include <QImage>
#include <QString>

#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

std::vector<Colour> colours_of(const std::vector<float>& values, const std::vector<float>& certainty,
                               const Legend& legend, const Theme& theme, Colour blank) {
    std::vector<Colour> colours(values.size(), blank);
    const Colour paper = theme.card.rgb();
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::isnan(values[i])) continue;
        colours[i] = legend.colour(values[i]);
        if (!certainty.empty() && certainty[i] < 1) colours[i] = mix(paper, colours[i], 0.3 + 0.7 * certainty[i]);
    }
    return colours;
}

}  // namespace

Surface Surface::compute(const Run& run, const MapSpace& space, const Extent& extent, double cell_count, bool hide_far,
                         bool predictions, const Job& job) {
    const double reach = space.map_units(run.predictor->kriger().reach());
    const Extent limit = space.extent.grown(hide_far && !predictions ? reach : space.extent.longer_side() / 2);
    Extent area{std::max(extent.west, limit.west), std::max(extent.south, limit.south),
                std::min(extent.east, limit.east), std::min(extent.north, limit.north)};
    if (!(area.width() > 0 && area.height() > 0)) area = space.extent;
    const Grid grid =
        Grid::covering(area, std::max(std::sqrt(area.width() * area.height() / cell_count), area.longer_side() / 4000));
    if (predictions) {
        try {
            return {grid, CellReader(run, space.crs, attached_rasters(run)).read(grid, grid.whole(), false, job), true};
        } catch (const InputError&) {
            job.check();  // the rasters are gone, so predictions are drawn as points
        }
    }
    return {grid, CellReader(run, space.crs).read(grid, grid.whole(), hide_far, job), false};
}

QString why_no_surface(const MapView& view, const Run& run) {
    const Layer::Reach reach = layer_of(view).reach;
    if (reach == Layer::Reach::points) return tr("This exists only where there is an observation.");
    const std::string lacking = reach == Layer::Reach::with_rasters ? lacking_rasters(run, attached_rasters(run)) : "";
    return lacking.empty() ? QString() : tr("A surface of this needs rasters of %1.").arg(qs(lacking));
}

Scene Scene::of_points(std::vector<float> values, Legend legend, const Theme& theme) {
    Scene scene{.legend = std::move(legend), .values = std::move(values)};
    scene.colours = colours_of(scene.values, {}, scene.legend, theme, theme.border.rgb() & 0x00FFFFFFU);
    return scene;
}

Scene Scene::of_view(const Run& run, const MapView& wanted, const Surface* surface, const Theme& theme,
                     const Job& job) {
    const MapView view = settled(wanted, run);
    std::vector<float> values = point_values(run, view, job);
    Legend legend = make_legend(run, view, values);
    const Layer::Reach reach = layer_of(view).reach;
    const bool as_surface =
        view.as_surface && surface != nullptr &&
        (reach == Layer::Reach::anywhere || (reach == Layer::Reach::with_rasters && surface->has_predictions));
    Scene scene{.legend = std::move(legend), .values = std::move(values)};
    const auto certainty = [&](const Dataset& data, const Results& results) {
        std::vector<float> own = view.fade ? layer_certainty({run, data, results, view}) : std::vector<float>();
        for (std::size_t row = 0; row < own.size() && scene.legend.fading.empty(); ++row) {
            if (data.roles[row] != Role::skipped && own[row] < 0.8F) scene.legend.fading = fading_of(layer_of(view));
        }
        return own;
    };
    if (!as_surface) {
        scene.colours = colours_of(scene.values, certainty(*run.data, run.results), scene.legend, theme,
                                   theme.border.rgb() & 0x00FFFFFFU);
        return scene;
    }
    const Cells& cells = surface->cells;
    const std::vector<Colour> colours = colours_of(layer_values({run, cells.data, cells.results, view}, job),
                                                   certainty(cells.data, cells.results), scene.legend, theme, 0);
    scene.surface = QImage(reinterpret_cast<const uchar*>(colours.data()), surface->grid.columns, surface->grid.rows,
                           QImage::Format_ARGB32_Premultiplied)
                        .copy();
    scene.surface_extent = surface->grid.extent();
    return scene;
}

}  // namespace bsps::ui
