#include "ui/map/scene.h"

#include <QImage>
#include <QString>

#include "core/base/text.h"
#include "core/project/wording.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

std::vector<Colour> colours_of(const std::vector<float>& values, const std::vector<float>& certainty,
                               const Legend& legend, const Theme& theme, Colour blank) {
    std::vector<Colour> colours(values.size(), blank);
    const Colour paper = theme.card.rgb();
    const double faintest = legend.categories.empty() ? 0.3 : 0.55;  // paler hues cannot be told apart
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::isnan(values[i])) continue;
        colours[i] = legend.colour(values[i]);
        if (!certainty.empty() && certainty[i] < 1)
            colours[i] = mix(paper, colours[i], std::lerp(faintest, 1.0, certainty[i]));
    }
    return colours;
}

}  // namespace

Surface Surface::compute(const Run& run, const MapSpace& space, const Extent& extent, double cell_count, bool hide_far,
                         bool predictions, const Job& job) {
    const double reach = space.map_units(run.predictor->kriger().reach());
    const Extent limit = space.extent.grown(hide_far ? reach : space.extent.longer_side() / 2);
    Extent area{std::max(extent.west, limit.west), std::max(extent.south, limit.south),
                std::min(extent.east, limit.east), std::min(extent.north, limit.north)};
    if (!(area.width() > 0 && area.height() > 0)) area = space.extent;
    const Grid grid =
        Grid::covering(area, std::max(std::sqrt(area.width() * area.height() / cell_count), area.longer_side() / 4000));
    if (predictions) {
        try {
            return {grid,
                    CellReader(run, space.crs, rasters_or_typical_values(run)).read(grid, grid.whole(), hide_far, job),
                    true};
        } catch (const InputError&) {
            job.check();  // the rasters are gone, so predictions are drawn as points
        }
    }
    return {grid, CellReader(run, space.crs).read(grid, grid.whole(), hide_far, job), false};
}

QString why_no_surface(const MapView& view, const Run& run) {
    const Layer::Reach reach = layer_of(view).reach;
    if (reach == Layer::Reach::points) return tr("This exists only where there is an observation.");
    const std::string lacking =
        reach == Layer::Reach::with_rasters ? lacking_rasters(run, rasters_or_typical_values(run)) : "";
    return lacking.empty() ? QString() : tr("A surface of this needs rasters of %1.").arg(qs(lacking));
}

QString Scene::text_of(float value) const {
    if (std::isnan(value)) return {};
    if (!area_texts.empty()) return area_texts.value(qRound(value));
    if (value >= 0 && value < legend.categories.size() && value == std::floor(value))
        return qs(legend.categories.at(static_cast<std::size_t>(value)).label);
    return qs(legend.as_percent ? percent(value) : quantity_text(value, units));
}

float Scene::cell_at(QPointF place) const {
    const double column = (place.x() - grid.west) / grid.cell_width;
    const double row = (grid.north - place.y()) / grid.cell_height;
    return column >= 0 && column < grid.columns && row >= 0 && row < grid.rows
               ? cell_values[static_cast<std::size_t>(row) * grid.columns + static_cast<std::size_t>(column)]
               : static_cast<float>(missing);
}

Scene Scene::of_points(std::vector<float> values, Legend legend, const Theme& theme) {
    Scene scene{.legend = std::move(legend), .values = std::move(values)};
    scene.colours = colours_of(scene.values, {}, scene.legend, theme, theme.border.rgb() & 0x00FFFFFFU);
    return scene;
}

Scene Scene::of_view(const Run& run, const MapView& wanted, const Surface* surface, const Theme& theme,
                     const Job& job) {
    const MapView view = settled(wanted, run);
    const Layer::Reach reach = layer_of(view).reach;
    const bool as_surface =
        view.as_surface && surface != nullptr &&
        (reach == Layer::Reach::anywhere || (reach == Layer::Reach::with_rasters && surface->has_predictions));
    // Not by a designated initialiser: if the job stopped within it, GCC 12 would destroy the legend twice.
    Scene scene;
    scene.values = point_values(run, view, job);
    if (as_surface) scene.cell_values = layer_values({run, surface->cells.data, surface->cells.results, view}, job);
    // With its covariates held, a surface spans far less than the rows do.
    const bool by_cells = as_surface && !covariates_held_typical(view, run).empty();
    scene.legend = make_legend(run, view, by_cells ? scene.cell_values : scene.values);
    using enum Layer::Unit;
    if (const Layer::Unit unit = layer_of(view).unit; unit == response || unit == width || unit == error)
        scene.units = units_of(run);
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
    const std::vector<Colour> colours =
        colours_of(scene.cell_values, certainty(cells.data, cells.results), scene.legend, theme, 0);
    scene.surface = QImage(reinterpret_cast<const uchar*>(colours.data()), surface->grid.columns, surface->grid.rows,
                           QImage::Format_ARGB32_Premultiplied)
                        .copy();
    scene.grid = surface->grid;
    return scene;
}

}  // namespace bsps::ui
