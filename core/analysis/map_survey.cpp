#include "core/analysis/map_survey.h"

#include <map>

#include "core/analysis/cells.h"
#include "core/analysis/map_points.h"

namespace bsps {
namespace {

constexpr double surveyed_cells = 30'000;
constexpr double fewest_surveyed_cells = 1'500;
constexpr std::size_t most_surveyed_rows = 30'000;
constexpr double stretches_across = 16;
/// A stretch with fewer than this share of the usual count lies at the map's fringe.
constexpr double least_filling = 0.5;

void add_places(MapSurvey& survey, const Rows& rows, const std::vector<double>& x, const std::vector<double>& y,
                const std::vector<float>& values, const std::vector<float>& evidence, const Extent& extent) {
    for (const std::size_t row : rows) {
        if (std::isnan(values[row]) || !extent.contains(x[row], y[row])) continue;
        survey.x.push_back(x[row]);
        survey.y.push_back(y[row]);
        survey.values.push_back(values[row]);
        survey.is_clear.push_back(evidence.empty() || !(evidence[row] < 1));
    }
}

/// Data in degrees are drawn in metres, in a projection that keeps areas. Others have the scale at the map's centre.
double area_of_cell(const Grid& grid, const MapSpace& space) {
    if (!(space.metres_per_unit > 0)) return 0;
    return grid.cell_width * grid.cell_height * (space.data_crs.geographic ? 1 : square(space.metres_per_unit));
}

std::optional<MapSurvey> survey_cells(const Run& run, const MapView& view, const MapSpace& space, const Job& job) {
    const Layer::Reach reach = layer_of(view).reach;
    const Extent extent =
        view.extent.value_or(space.extent).overlap(view.hide_far ? space.footprint->extent() : space.extent);
    if (!view.as_surface || !why_only_at_rows(layer_of(view), run).empty() ||
        !(extent.width() > 0 && extent.height() > 0))
        return {};
    const DateRange range = dates_of(view, run);
    const double count = std::max(surveyed_cells / std::max<std::size_t>(range.dates.size(), 1), fewest_surveyed_cells);
    const Grid grid = Grid::covering(
        extent, std::max(std::sqrt(extent.width() * extent.height() / count), extent.longer_side() / 2000));
    RasterInputs inputs = rasters_or_typical_values(run);
    inputs.when = range.when();
    try {
        CellReader reader =
            reach == Layer::Reach::anywhere ? CellReader(run, space.crs, range) : CellReader(run, space.crs, inputs);
        reader.cut_to(std::make_shared<Stencil>(space.footprint, Cut{view.hide_far, view.clip}, space.crs));
        const Cells cells = reader.read_range(grid, grid.whole(), {}, job);
        const LayerInput input{run, cells.data, cells.results, view};
        MapSurvey survey{.of_cells = true, .square_metres = area_of_cell(grid, space)};
        add_places(survey, cells.data.usable_rows(), cells.data.x, cells.data.y, layer_values(input, job),
                   layer_evidence(input), grid.extent());
        return survey;
    } catch (const InputError&) {
        return {};  // rasters are lacking, so the map is drawn as points too
    }
}

}  // namespace

MapSurvey MapSurvey::of(const Run& run, const MapView& view, const MapSpace& space, const Job& job) {
    if (std::optional<MapSurvey> of_cells = survey_cells(run, view, space, job)) return std::move(*of_cells);
    const MapPoints points = MapPoints::of(run, view, job);
    const Rows rows = points.shown.value_or(indices(points.values.size()));
    MapSurvey survey;
    add_places(survey, select(rows, spread_indices(rows.size(), most_surveyed_rows)), space.x, space.y, points.values,
               points.evidence, view.extent.value_or(space.extent));
    return survey;
}

Rows MapSurvey::highest_stretch(const std::vector<double>& scores) const {
    const Extent extent = Extent::of(x, y);
    const double side = std::fmax(extent.longer_side() / stretches_across, 1e-300);
    std::map<std::pair<double, double>, Rows> stretches;
    for (std::size_t k = 0; k < scores.size(); ++k)
        stretches[{std::floor((x[k] - extent.west) / side), std::floor((y[k] - extent.south) / side)}].push_back(k);
    const double least_count = least_filling * scores.size() / std::max<std::size_t>(stretches.size(), 1);
    Rows best;
    double best_score = -infinity;
    for (const auto& [corner, own] : stretches) {
        const double score = mean(select(scores, own));
        if (own.size() >= least_count && score > best_score) std::tie(best, best_score) = std::pair(own, score);
    }
    return best;
}

}  // namespace bsps
