#include "core/analysis/area_means.h"

#include <atomic>
#include <map>
#include <tuple>

#include "core/analysis/joint_mean.h"
#include "core/analysis/sheet.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace bsps {
namespace {

using Area = AreaMeans::Area;

constexpr std::size_t most_areas = 20'000;
/// About this many cells cover an area whose cells are not given. Many areas are each small, and need fewer.
double usual_cells(std::size_t areas) {
    return std::clamp(200'000.0 / areas, 200.0, 3000.0);
}

Extent extent_of(const std::vector<Path>& rings) {
    Extent extent;
    for (const Path& ring : rings) {
        for (std::size_t i = 0; i < ring.x.size(); ++i) extent.include(ring.x[i], ring.y[i]);
    }
    return extent;
}

std::vector<Area> districts_of(const Column& column, const Dataset& data) {
    std::map<std::pair<double, std::string_view>, Rows> members;
    for (const std::size_t row : data.usable_rows()) {
        if (!column.is_missing(row))
            members[{std::fmin(column.numbers[row], infinity), column.text(row)}].push_back(row);
    }
    std::vector<Area> areas;
    areas.reserve(members.size());
    for (auto& [key, rows] : members) areas.push_back({std::string(key.second), std::move(rows)});
    return areas;
}

std::string field_of_names(const Shapes& shapes, const std::string& wanted) {
    const auto first = [&](const auto& suits) {
        const auto found = std::ranges::find_if(shapes.fields, suits);
        return found != shapes.fields.end() ? *found : "";
    };
    if (!wanted.empty()) {
        std::string field = first([&](const std::string& name) { return lower(name) == lower(wanted); });
        if (field.empty()) refuse("{} has no column \"{}\". It has {}.", shapes.path, wanted, listing(shapes.fields));
        return field;
    }
    const auto holds_words = [&](const std::string& name) {
        return read_number(shapes.cell(0, name)).kind == NumberText::Kind::word;
    };
    const std::string named = first(
        [&](const std::string& name) { return lower(name).find("name") != std::string::npos && holds_words(name); });
    return named.empty() ? first(holds_words) : named;
}

void add_polygons(const Run& run, const Shapes& shapes, AreaMeans& means, const Job& job) {
    std::vector<double> x = run.data->x;
    const std::vector<double>& y = run.data->y;
    if (run.data->crs.geographic) unwrap_longitudes(x);
    const std::string field = field_of_names(shapes, means.plan.name);
    means.fields = shapes.fields;
    for (Path& ring : rings_in(shapes, run.data->crs, Extent::of(x, y), means.warnings)) {
        if (means.areas.empty() || means.areas.back().outline.front().feature != ring.feature) {
            const std::string name = shapes.cell(ring.feature, field);
            means.areas.push_back({name.empty() ? std::to_string(ring.feature + 1) : name});
        }
        means.areas.back().outline.push_back(std::move(ring));
    }
    const Rows rows = run.data->usable_rows();
    parallel_each(means.areas.size(), [&](std::size_t k) {
        job.check();
        Area& area = means.areas[k];
        const Extent extent = extent_of(area.outline);
        const Rings rings(area.outline);
        std::ranges::copy_if(rows, std::back_inserter(area.rows), [&](std::size_t row) {
            return extent.contains(x[row], y[row]) && rings.contain(x[row], y[row]);
        });
    });
}

/// Sums over an area's rows or cells, with a sample of them.
class Tally {
public:
    /// About `expected` will be added, of which about `kept` make the sample.
    Tally(const Run& run, std::size_t expected, double kept = JointMean::most_members)
        : weights_(run.data->names.size()), kept_share_(kept / expected) {}

    void add(const Dataset& data, const Results& results, std::size_t row) {
        predicted_ += results.predicted[row];
        for (std::size_t j = 0; j < weights_.size(); ++j) weights_[j] += results.mean[j + 1][row];
        if (count_++ > 0 && random_.uniform() > kept_share_) return;
        members_.push_back({data.places[row], RowForecasts().read(data.candidates, row), results.predictions[row]});
    }

    void finish(const JointMean& joint, Area& area) {
        if (count_ == 0) return;
        area.predicted = predicted_ / count_;
        std::tie(area.lower, area.upper) = joint.interval(std::move(members_), count_, area.predicted);
        for (const double weight : weights_) area.weights.push_back(weight / count_);
        area.leader = std::ranges::max_element(area.weights) - area.weights.begin();
    }

private:
    std::size_t count_ = 0;
    double predicted_ = 0;
    std::vector<double> weights_;
    double kept_share_;
    Random random_{0, Stream::prediction};
    std::vector<JointMean::Member> members_;
};

/// The cells of `lattice`, carried on beyond its edges, that cover an extent.
Grid cells_over(const Extent& extent, Grid lattice) {
    lattice.west += std::floor((extent.west - lattice.west) / lattice.cell_width) * lattice.cell_width;
    lattice.north += std::ceil((extent.north - lattice.north) / lattice.cell_height) * lattice.cell_height;
    Grid::covering(extent, std::sqrt(lattice.cell_width * lattice.cell_height));  // refuses too many
    lattice.columns = static_cast<std::size_t>(std::ceil((extent.east - lattice.west) / lattice.cell_width));
    lattice.rows = static_cast<std::size_t>(std::ceil((lattice.north - extent.south) / lattice.cell_height));
    return lattice;
}

void average_cells(const Run& run, const JointMean& joint, AreaMeans& means, const Job& job) {
    const RasterInputs inputs = default_inputs(run);
    const std::string like = means.plan.cell ? "" : first_raster(run, inputs);
    const Sheet sheet(run, {.cell = means.plan.cell, .like = like});
    CellReader reader(run, sheet.crs, inputs);
    const Transform transform(run.data->crs, sheet.crs);
    // Cells are read on one thread, and then the intervals of several areas are worked out at once.
    constexpr std::size_t at_once = 16;
    std::vector<std::pair<Tally, Area*>> waiting;
    const auto finish_waiting = [&] {
        parallel_each(waiting.size(), [&](std::size_t k) { waiting[k].first.finish(joint, *waiting[k].second); });
        waiting.clear();
    };
    for (Area& area : means.areas) {
        const double position = &area - means.areas.data();
        std::vector<Path> rings = area.outline;
        for (Path& ring : rings) transform.apply(ring.x, ring.y);
        const Extent extent = extent_of(rings);
        if (!(extent.width() > 0 && extent.height() > 0)) continue;
        const Grid grid =
            means.plan.cell || !like.empty()
                ? cells_over(extent, sheet.grid)
                : Grid::covering(extent, std::sqrt(extent.width() * extent.height() / usual_cells(means.areas.size())));
        const Rings outline(rings);
        Tally tally(run, grid.columns * grid.rows, usual_cells(means.areas.size()) / 2);
        const std::vector<Tile> tiles = grid.tiles();
        for (const Tile& tile : tiles) {
            const double share = static_cast<double>(&tile - tiles.data()) / tiles.size();
            job.report("Averaging over the areas", (position + share) / means.areas.size());
            const Cells cells = reader.read(grid, tile, false, job.quiet());
            for (const std::size_t cell : cells.data.usable_rows()) {
                if (outline.contain(cells.data.x[cell], cells.data.y[cell])) tally.add(cells.data, cells.results, cell);
            }
        }
        waiting.emplace_back(std::move(tally), &area);
        if (waiting.size() == at_once) finish_waiting();
    }
    finish_waiting();
    add_once(means.warnings, reader.warnings());
}

void average_rows(const Run& run, const JointMean& joint, std::vector<Area>& areas, const Job& job) {
    std::atomic<std::size_t> done = 0;
    parallel_each(areas.size(), [&](std::size_t k) {
        job.report("Averaging over the areas", static_cast<double>(done++) / areas.size());
        Tally tally(run, areas[k].rows.size());
        for (const std::size_t row : areas[k].rows) tally.add(*run.data, run.results, row);
        tally.finish(joint, areas[k]);
    });
}

}  // namespace

AreaMeans find_area_means(const Run& run, const AreaPlan& plan, const KeptShapes& kept, const Job& job) {
    AreaMeans means{plan};
    std::error_code ignored;
    const bool like_file = std::filesystem::path(plan.by).is_absolute() || std::filesystem::exists(plan.by, ignored) ||
                           among(extension_of(plan.by), ".shp .gpkg .geojson .zip .kml");
    if (std::ranges::count(run.table->columns, plan.by, &Column::name) == 0 && like_file) {
        add_polygons(run, shapes_at(plan.by, kept), means, job);
    } else {
        means.areas = districts_of(run.table->column(plan.by), *run.data);
        if (plan.over == Over::cells)
            throw UsageError("Only polygons have cells. The areas of a column are averaged over their rows.");
    }
    if (means.areas.size() > most_areas)
        refuse("\"{}\" makes {} areas, and the limit is {}.", plan.by, means.areas.size(), most_areas);
    for (Area& area : means.areas) area.observed = mean(select(run.data->observed, area.rows));
    const JointMean joint(run, job);
    plan.over == Over::cells ? average_cells(run, joint, means, job) : average_rows(run, joint, means.areas, job);
    const std::size_t empty = std::ranges::count_if(means.areas, [](const Area& area) { return !area.leader; });
    if (empty == means.areas.size()) refuse("Nothing lies in the areas of \"{}\". Check their CRS.", plan.by);
    if (empty > 0)
        notify(means.warnings, Warning::empty_areas, "There is nothing to average in {}. Their means are left blank.",
               counted(empty, "{} area", "{} areas"));
    return means;
}

Notices export_area_means(const Run& run, const AreaMeans& means, const StagedFile& file, const Job& job) {
    const std::vector<Area>& areas = means.areas;
    std::vector<double> longitudes = run.data->x;
    if (run.data->crs.geographic) unwrap_longitudes(longitudes);
    std::vector<double> x;
    std::vector<double> y;
    OutputTable table{areas.size(), {}, run.data->crs};
    for (const Area& area : areas) {
        x.push_back(mean(select(longitudes, area.rows)));
        y.push_back(mean(select(run.data->y, area.rows)));
        if (!area.outline.empty()) table.outlines.push_back(area.outline);
    }
    table.x = x;
    table.y = y;
    table.columns = {{"name", {}, [&](std::size_t k) { return areas[k].name; }},
                     {"rows", [&](std::size_t k) { return 1.0 * areas[k].rows.size(); }}};
    const auto add = [&](const char* name, double Area::*field) {
        table.columns.push_back({name, [&areas, field](std::size_t k) { return areas[k].*field; }});
    };
    add("observed", &Area::observed);
    add("predicted", &Area::predicted);
    add("lower", &Area::lower);
    add("upper", &Area::upper);
    const std::vector<std::string>& names = run.data->names;
    for (std::size_t j = 0; j < names.size(); ++j)
        table.columns.push_back({"weight_" + names[j], [&areas, j](std::size_t k) {
                                     return areas[k].leader ? areas[k].weights[j] : missing;
                                 }});
    table.columns.push_back(
        {"leader", {}, [&](std::size_t k) { return areas[k].leader ? names[areas[k].leader.value_or(0)] : ""; }});
    Notices warnings = write_points(file, table, job);
    warnings.insert(warnings.begin(), means.warnings.begin(), means.warnings.end());
    return warnings;
}

}  // namespace bsps
