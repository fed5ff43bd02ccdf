#include "ui/map/scene.h"

#include <QImage>
#include <QString>

#include "core/analysis/realisations.h"
#include "core/base/text.h"
#include "core/project/wording.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

/// The share of its own colour that a point in doubt keeps.
constexpr double colour_in_doubt = 0.3;

std::vector<Colour> colours_of(const std::vector<float>& values, const Legend& legend, Colour blank) {
    // Worked out once for each class, since there can be a million values.
    std::vector<Colour> of_classes;
    for (std::size_t k = 0; k <= legend.breaks.size() && !legend.breaks.empty(); ++k)
        of_classes.push_back(legend.class_colour(k));
    std::vector<Colour> colours(values.size(), blank);
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::isnan(values[i])) continue;
        colours[i] =
            of_classes.empty()
                ? legend.colour(values[i])
                : of_classes[std::ranges::upper_bound(legend.breaks, double{values[i]}) - legend.breaks.begin()];
    }
    return colours;
}

void colour_points(Scene& scene, const Dataset& data, const std::vector<float>& evidence, const Layer& layer,
                   const Theme& theme) {
    scene.colours = colours_of(scene.values, scene.legend, faint_colour(theme));
    bool has_doubt = false;
    bool has_blanks = false;
    for (const std::size_t row : scene.shown.value_or(indices(scene.values.size()))) {
        has_blanks = has_blanks || (std::isnan(scene.values[row]) && data.roles[row] != Role::skipped);
        if (evidence.empty() || !(evidence[row] < 1) || std::isnan(scene.values[row])) continue;
        scene.colours[row] = mix(theme.card.rgb(), scene.colours[row], colour_in_doubt);
        has_doubt = true;
    }
    if (has_doubt) scene.legend.keys.push_back({Legend::Key::Symbol::pale_dot, doubt_of(layer)});
    if (has_blanks) scene.legend.keys.push_back({Legend::Key::Symbol::faint_dot, say("Other sites")});
}

/// Interpolates between the cells of the input rasters, and cuts the corners of the gaps in them, as contouring those
/// cells would.
std::vector<float> without_steps(std::vector<float> values, const Surface& surface) {
    std::vector<float> filling(values.size(), static_cast<float>(missing));
    for (std::size_t cell = 0; cell < values.size(); ++cell) {
        if (surface.covered[cell] != 0) filling[cell] = std::isnan(values[cell]) ? 0 : 1;
        if (filling[cell] == 0) values[cell] = 0;
    }
    values = smoothed(surface.grid, values, surface.step);
    filling = smoothed(surface.grid, filling, surface.step);
    // One more pass rounds the edge, and still keeps a lone cell or a lone gap, whose centre reaches 9/16.
    const std::vector<float> rounded = smoothed(surface.grid, filling, surface.step);
    for (std::size_t cell = 0; cell < values.size(); ++cell)
        values[cell] = rounded[cell] >= 0.5 && filling[cell] > 0 ? values[cell] / filling[cell] : missing;
    return values;
}

/// A yes or a no is decided after the prediction is interpolated, so that the line between them has no steps either.
std::vector<float> drawn_values(const Scene& scene, const MapView& view, const Surface& surface) {
    if (surface.step <= 1 || layer_of(view).names_candidates()) return scene.cell_values;
    if (view.layer != LayerId::present) return without_steps(scene.cell_values, surface);
    const std::vector<double>& predicted = surface.cells.results.predicted;
    std::vector<float> values = without_steps({predicted.begin(), predicted.end()}, surface);
    for (float& value : values) {
        if (!std::isnan(value)) value = value >= view.threshold.value_or(0) ? 1 : 0;
    }
    return values;
}

void colour_surface(Scene& scene, const Run& run, const MapView& view, const Surface& surface, const Job& job) {
    const std::vector<float> drawn = drawn_values(scene, view, surface);
    const std::vector<Colour> colours = colours_of(drawn, scene.legend, 0);
    scene.grid = surface.grid;
    scene.surface = QImage(reinterpret_cast<const uchar*>(colours.data()), surface.grid.columns, surface.grid.rows,
                           QImage::Format_ARGB32_Premultiplied)
                        .copy();
    const std::vector<float> evidence =
        view.fade ? layer_evidence({run, surface.cells.data, surface.cells.results, view}) : std::vector<float>();
    scene.shapes = SurfaceShapes::of({surface.grid, drawn, surface.edge}, evidence, scene.legend, view.contours, job);
    std::vector<Legend::Key>& keys = scene.legend.keys;
    if (!scene.samples.empty())
        keys.push_back({Legend::Key::Symbol::sample,
                        say(shows_observed(layer_of(view)) ? "Sample, in the colour of its value" : "Sample")});
    if (!scene.shapes.doubt.empty()) keys.push_back({Legend::Key::Symbol::hatching, doubt_of(layer_of(view))});
}

/// Larger steps are what the user has zoomed in to see, and smoothing them would blur what lies within them.
double step_of(const CellReader& reader, const Grid& grid) {
    constexpr double fewest_steps_across = 25;
    const double largest_smoothed_step = std::max(12.0, std::max(grid.columns, grid.rows) / fewest_steps_across);
    double step = 1;
    for (const double size : reader.input_cells(grid.extent())) {
        if (size / grid.cell_width <= largest_smoothed_step) step = std::max(step, size / grid.cell_width);
    }
    return step;
}

/// So that a total takes about as long as two maps of one date, while it stays sharp enough to read.
double cells_for_dates(double cells, std::size_t dates) {
    constexpr double most_with_draws = 60'000;
    return dates < 2 ? cells : std::clamp(2 * cells / dates, std::min(cells / 30, 6000.0), most_with_draws);
}

/// A date has a ramp of its own. It spans at least twice the typical error, so that a dry day looks flat.
Legend dated_legend(const Run& run, MapView view, const DateRange& range, const std::vector<float>& values) {
    const Legend own = make_legend(run, view, values);
    const double least_span = 2 * std::sqrt(run.verdicts.own_score);
    const bool is_flat = layer_of(view).unit == Layer::Unit::response && !run.data->family->classes &&
                         !range.is_summed() && !view.low && !view.high && own.high - own.low < least_span;
    if (is_flat) {
        const double middle = quantile({values.begin(), values.end()}, 0.5);
        const double lowest = std::min(run.predictor->response_range().first, middle);
        const double low = std::fmax(middle - least_span / 2, lowest);
        const Legend wider = ramp_legend(std::array{static_cast<float>(low), static_cast<float>(low + least_span)}, "");
        view.low = wider.low;
        view.high = wider.high;
    }
    Legend legend = is_flat ? make_legend(run, view, values) : own;
    legend.caption = range.dated(legend.caption);
    return legend;
}

}  // namespace

Colour faint_colour(const Theme& theme) {
    return mix(theme.border.rgb(), theme.muted.rgb(), 0.2) & 0x00FFFFFFU;
}

Surface Surface::compute(const Run& run, const MapSpace& space, const Extent& extent, double cell_count, const Cut& cut,
                         bool with_predictions, const When& when, const Job& job) {
    if (with_predictions) cell_count = cells_for_dates(cell_count, DateRange::of_map(run, when).dates.size());
    const bool is_bounded = cut.hide_far || !space.outline.empty();
    Extent area =
        extent.overlap(is_bounded ? space.footprint->extent() : space.extent.grown(space.extent.longer_side() / 2));
    if (!(area.width() > 0 && area.height() > 0)) area = space.extent;
    const Grid grid =
        Grid::covering(area, std::max(std::sqrt(area.width() * area.height() / cell_count), area.longer_side() / 4000));
    const auto stencil = std::make_shared<const Stencil>(space.footprint, cut, space.crs);
    const auto read = [&](CellReader reader, bool has_predictions) {
        reader.cut_to(stencil);
        Cells cells = reader.read_range(grid, grid.whole(), {}, job);
        std::vector<float> filled(grid.whole().size(), static_cast<float>(missing));
        for (const std::size_t cell : cells.data.usable_rows()) filled[cell] = 0;
        SurfaceEdge edge(grid, filled, std::bind_front(&Stencil::covers, stencil));
        Surface surface{grid, std::move(cells), std::move(edge), has_predictions, when, step_of(reader, grid)};
        if (surface.step > 1) surface.covered = stencil->covers(surface.cells.data.x, surface.cells.data.y);
        return surface;
    };
    if (with_predictions) {
        try {
            RasterInputs inputs = rasters_or_typical_values(run);
            inputs.when = when;
            return read(CellReader(run, space.crs, inputs), true);
        } catch (const InputError&) {
            job.check();  // the rasters are gone, so predictions are drawn as points
        }
    }
    return read(CellReader(run, space.crs, dates_of({.layer = LayerId::weight, .when = when}, run)), false);
}

QString why_no_surface(const MapView& view, const Run& run) {
    const Layer::Reach reach = layer_of(view).reach;
    if (const std::string reason = why_only_at_rows(layer_of(view), run); !reason.empty()) return qs(reason);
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
    scene.colours = colours_of(scene.values, scene.legend, faint_colour(theme));
    return scene;
}

Scene Scene::of_points(MapPoints points, Legend legend, const Theme& theme) {
    Scene scene = of_points(std::move(points.values), std::move(legend), theme);
    scene.shown = std::move(points.shown);
    return scene;
}

void Scene::mark(const NextPlaces& next, const MapSpace& on) {
    const Transform to_map(on.data_crs, on.crs);
    for (const NextPlaces::Proposal& own : next.places) {
        Place& place =
            proposals.emplace_back(Place{Place::Kind::sample, std::to_string(proposals.size() + 1), own.x, own.y});
        to_map.apply({&place.x, 1}, {&place.y, 1});
    }
    legend.keys.push_back({Legend::Key::Symbol::proposal, say("Where to sample next")});
}

Scene Scene::of_cells(const Run& run, const MapView& view, const Surface& surface, std::vector<float> values,
                      const Legend& legend, const Job& job) {
    Scene scene;
    scene.legend = legend;
    scene.values.assign(run.data->rows(), missing);
    scene.cell_values = std::move(values);
    scene.units = units_of(run);
    scene.has_locator = view.locator;
    colour_surface(scene, run, view, surface, job);
    return scene;
}

Scene Scene::of_realisation(const Run& run, const MapSpace& space, const MapView& view, const Theme& theme,
                            const Job& job) {
    constexpr double cells = 30'000;
    const DateRange range = dates_of(view, run).last();
    if (const QString reason = why_no_surface(view, run); !reason.isEmpty()) throw InputError(reason.toStdString());
    Surface surface = Surface::compute(run, space, space.extent, cells, cut_of(view), true, range.when(), job);
    if (!surface.has_predictions) refuse("The models' rasters cannot be read.");
    surface.cells.results.predicted = realisation_of(run, surface.cells, view.realisation - 1, job);
    surface.step = 1;
    MapView plain = view;
    plain.when = range.when();
    plain.as_surface = true;
    plain.fade = false;
    // New observations spread as the old ones do, and all the maps share this scale.
    const std::vector<double> observed = select(run.data->observed, range.rows(run));
    Legend legend = make_legend(
        run, plain,
        run.data->family->classes ? point_values(run, plain) : std::vector<float>(observed.begin(), observed.end()));
    // A line around every speck would hide the colours.
    legend.limit.reset();
    legend.keys.clear();
    return of_view(run, plain, &surface, theme, job, &legend);
}

std::optional<std::size_t> Scene::nearest_row(QPointF place, double radius) const {
    if (!shown) return space->nearest(place.x(), place.y(), radius);
    const auto gap = [&](std::size_t row) { return std::hypot(space->x[row] - place.x(), space->y[row] - place.y()); };
    const auto nearest = std::ranges::min_element(*shown, {}, gap);
    return nearest != shown->end() && gap(*nearest) <= radius ? std::optional(*nearest) : std::nullopt;
}

Scene Scene::of_view(const Run& run, const MapView& wanted, const Surface* surface, const Theme& theme, const Job& job,
                     const Legend* scale) {
    const MapView view = settled(wanted, run);
    const Layer::Reach reach = layer_of(view).reach;
    const bool as_surface = view.as_surface && surface != nullptr && why_only_at_rows(layer_of(view), run).empty() &&
                            (reach == Layer::Reach::anywhere || surface->has_predictions);
    // Not by a designated initialiser: if the job stopped within it, GCC 12 would destroy the legend twice.
    Scene scene;
    scene.has_locator = view.locator;
    MapPoints points = MapPoints::of(run, view, job);
    if (as_surface) scene.samples = map_samples(run, view, points);
    scene.values = std::move(points.values);
    scene.shown = std::move(points.shown);
    if (as_surface) scene.cell_values = layer_values({run, surface->cells.data, surface->cells.results, view}, job);
    // With its covariates held, a surface spans far less than the rows do.
    const bool by_cells = as_surface && !covariates_held_typical(view, run).empty();
    if (scale != nullptr) {
        scene.legend = *scale;
    } else if (const DateRange range = dates_of(view, run); !range.dates.empty() && reach != Layer::Reach::anywhere) {
        scene.legend = dated_legend(
            run, view, range, as_surface ? scene.cell_values : select(scene.values, scene.shown.value_or(Rows())));
    } else {
        scene.legend = make_legend(run, view, by_cells ? scene.cell_values : scene.values);
    }
    using enum Layer::Unit;
    if (const Layer::Unit unit = layer_of(view).unit;
        unit == response || unit == width || unit == error || unit == miss || unit == bias)
        scene.units = units_of(run);
    if (as_surface) {
        colour_surface(scene, run, view, *surface, job);
    } else {
        colour_points(scene, *run.data, view.fade ? points.evidence : std::vector<float>(), layer_of(view), theme);
    }
    return scene;
}

}  // namespace bsps::ui
