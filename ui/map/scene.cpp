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

/// So that a total takes about as long as two maps of one date, while it stays sharp enough to read.
double cells_for_dates(double cells, std::size_t dates) {
    constexpr double most_with_draws = 60'000;
    return dates < 2 ? cells : std::clamp(2 * cells / dates, std::min(cells / 30, 6000.0), most_with_draws);
}

/// A date has a ramp of its own. It spans at least twice the typical error, so that a dry day looks flat.
Legend dated_legend(const Run& run, const MapView& view, const DateRange& range, std::vector<float> values) {
    const Legend own = make_legend(run, view, values);
    const double least_span = 2 * std::sqrt(run.verdicts.own_score);
    const bool is_flat = layer_of(view).unit == Layer::Unit::response && !run.data->family->classes &&
                         !range.is_summed() && !view.low && !view.high && own.high - own.low < least_span;
    if (is_flat) {
        const double middle = quantile({values.begin(), values.end()}, 0.5);
        const double lowest = std::min(run.predictor->response_range().first, middle);
        const double low = std::fmax(middle - least_span / 2, lowest);
        values = {static_cast<float>(low), static_cast<float>(low + least_span)};
    }
    Legend legend = is_flat ? make_legend(run, view, values) : own;
    legend.caption = range.dated(legend.caption);
    return legend;
}

}  // namespace

Surface Surface::compute(const Run& run, const MapSpace& space, const Extent& extent, double cell_count, bool hide_far,
                         const std::optional<When>& predictions, const Job& job) {
    if (predictions) cell_count = cells_for_dates(cell_count, DateRange::of_map(run, *predictions).dates.size());
    const double reach = space.map_units(run.predictor->kriger().reach());
    const Extent limit = space.extent.grown(hide_far ? reach : space.extent.longer_side() / 2);
    Extent area{std::max(extent.west, limit.west), std::max(extent.south, limit.south),
                std::min(extent.east, limit.east), std::min(extent.north, limit.north)};
    if (!(area.width() > 0 && area.height() > 0)) area = space.extent;
    const Grid grid =
        Grid::covering(area, std::max(std::sqrt(area.width() * area.height() / cell_count), area.longer_side() / 4000));
    if (predictions) {
        try {
            RasterInputs inputs = rasters_or_typical_values(run);
            inputs.when = *predictions;
            Cells cells = CellReader(run, space.crs, inputs).read_range(grid, grid.whole(), hide_far, {}, job);
            return {grid, std::move(cells), true, *predictions};
        } catch (const InputError&) {
            job.check();  // the rasters are gone, so predictions are drawn as points
        }
    }
    return {grid, CellReader(run, space.crs).read(grid, grid.whole(), hide_far, job), false,
            predictions.value_or(When())};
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

Scene Scene::of_points(MapPoints points, Legend legend, const Theme& theme) {
    Scene scene = of_points(std::move(points.values), std::move(legend), theme);
    scene.shown = std::move(points.shown);
    return scene;
}

std::optional<std::size_t> Scene::nearest_row(QPointF place, double radius) const {
    if (!shown) return space->nearest(place.x(), place.y(), radius);
    const auto gap = [&](std::size_t row) { return std::hypot(space->x[row] - place.x(), space->y[row] - place.y()); };
    const auto nearest = std::ranges::min_element(*shown, {}, gap);
    return nearest != shown->end() && gap(*nearest) <= radius ? std::optional(*nearest) : std::nullopt;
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
    MapPoints points = MapPoints::of(run, view, job);
    scene.values = std::move(points.values);
    scene.shown = std::move(points.shown);
    if (as_surface) scene.cell_values = layer_values({run, surface->cells.data, surface->cells.results, view}, job);
    // With its covariates held, a surface spans far less than the rows do.
    const bool by_cells = as_surface && !covariates_held_typical(view, run).empty();
    if (const DateRange range = dates_of(view, run); !range.dates.empty()) {
        scene.legend = dated_legend(
            run, view, range, as_surface ? scene.cell_values : select(scene.values, scene.shown.value_or(Rows())));
    } else {
        scene.legend = make_legend(run, view, by_cells ? scene.cell_values : scene.values);
    }
    using enum Layer::Unit;
    if (const Layer::Unit unit = layer_of(view).unit; unit == response || unit == width || unit == error)
        scene.units = units_of(run);
    const auto certainty = [&](const Dataset& data, std::vector<float> own) {
        if (!view.fade) own.clear();
        for (std::size_t row = 0; row < own.size() && scene.legend.fading.empty(); ++row) {
            if (data.roles[row] != Role::skipped && own[row] < 0.8F) scene.legend.fading = fading_of(layer_of(view));
        }
        return own;
    };
    if (!as_surface) {
        scene.colours = colours_of(scene.values, certainty(*run.data, points.certainty), scene.legend, theme,
                                   theme.border.rgb() & 0x00FFFFFFU);
        return scene;
    }
    const Cells& cells = surface->cells;
    std::vector<float> of_cells =
        view.fade ? layer_certainty({run, cells.data, cells.results, view}) : std::vector<float>();
    const std::vector<Colour> colours =
        colours_of(scene.cell_values, certainty(cells.data, std::move(of_cells)), scene.legend, theme, 0);
    scene.surface = QImage(reinterpret_cast<const uchar*>(colours.data()), surface->grid.columns, surface->grid.rows,
                           QImage::Format_ARGB32_Premultiplied)
                        .copy();
    scene.grid = surface->grid;
    return scene;
}

}  // namespace bsps::ui
