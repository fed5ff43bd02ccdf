#include "core/analysis/area_means.h"

#include <atomic>
#include <map>
#include <tuple>

#include "core/analysis/joint_mean.h"
#include "core/analysis/sheet.h"
#include "core/analysis/typical.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace bsps {
namespace {

using Area = AreaMeans::Area;

constexpr std::size_t most_areas = 20'000;
constexpr std::size_t most_steps = 2'000'000;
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
        members_.push_back({data.places[row], RowForecasts().read(data.candidates, row), results.predictions[row],
                            values_at(data.weight_covariates, row)});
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

void take_series(Series series, bool keeps_steps, Area& area) {
    area.observed = series.whole.observed;
    if (keeps_steps) area.series = std::move(series.steps);
    if (std::isnan(series.whole.predicted)) return;
    std::tie(area.predicted, area.lower, area.upper, area.weights) =
        std::tie(series.whole.predicted, series.whole.lower, series.whole.upper, series.whole.weights);
    area.leader = std::ranges::max_element(area.weights) - area.weights.begin();
}

/// Reads the cells of one area at a time.
class AreaCells {
public:
    AreaCells(const Run& run, const AreaMeans& means)
        : means_(means),
          inputs_(inputs_of(run, means.plan)),
          like_(means.plan.cell ? "" : first_raster(run, inputs_)),
          sheet_(run, {.cell = means.plan.cell, .like = like_}),
          reader_(run, sheet_.crs, inputs_),
          transform_(run.data->crs, sheet_.crs) {}

    /// False if the area has no extent.
    bool move_to(const Area& area) {
        std::vector<Path> rings = area.outline;
        for (Path& ring : rings) transform_.apply(ring.x, ring.y);
        const Extent extent = extent_of(rings);
        if (!(extent.width() > 0 && extent.height() > 0)) return false;
        const double cells = usual_cells(means_.areas.size() * std::max<std::size_t>(means_.range.dates.size(), 1));
        grid_ = means_.plan.cell || !like_.empty()
                    ? cells_over(extent, sheet_.grid)
                    : Grid::covering(extent, std::sqrt(extent.width() * extent.height() / cells));
        outline_.emplace(rings);
        return true;
    }

    /// Gives each tile to `take`, with its cells that lie in the area. Only those are predicted. This is one of
    /// `passes` equal parts of the job, of which `done` are over.
    void read(const std::function<void(const Cells&, const Rows&)>& take, double done, double passes, const Job& job) {
        if (!outline_) return;
        const auto& outline = *outline_;
        const std::vector<Tile> tiles = grid_.tiles();
        for (const Tile& tile : tiles) {
            job.report("", (done + static_cast<double>(&tile - tiles.data()) / tiles.size()) / passes);
            Dataset data = reader_.gather(grid_, tile, job.quiet());
            for (const std::size_t cell : data.usable_rows()) {
                if (!outline.contain(data.x[cell], data.y[cell])) data.roles[cell] = Role::skipped;
            }
            const Cells cells = reader_.predict(std::move(data), job);
            take(cells, cells.data.usable_rows());
        }
    }

    std::size_t most_cells() const { return grid_.whole().size(); }
    CellReader& reader() { return reader_; }

private:
    static RasterInputs inputs_of(const Run& run, const AreaPlan& plan) {
        RasterInputs inputs = default_inputs(run);
        for (const std::string& text : plan.fixed) inputs.fixed.insert(fixed_value(text));
        inputs.when = plan.when;
        return inputs;
    }

    const AreaMeans& means_;
    RasterInputs inputs_;
    std::string like_;
    Sheet sheet_;
    CellReader reader_;
    Transform transform_;
    Grid grid_;
    std::optional<Rings> outline_;
};

void average_cells(const Run& run, AreaCells& source, AreaMeans& means, const Job& job) {
    const JointMean joint(run, job);
    // Cells are read on one thread, and then the intervals of several areas are worked out at once.
    constexpr std::size_t at_once = 16;
    std::vector<std::pair<Tally, Area*>> waiting;
    const auto finish_waiting = [&] {
        parallel_each(waiting.size(), [&](std::size_t k) { waiting[k].first.finish(joint, *waiting[k].second); });
        waiting.clear();
    };
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        if (!source.move_to(means.areas[k])) continue;
        Tally tally(run, source.most_cells(), usual_cells(means.areas.size()) / 2);
        const auto take = [&](const Cells& cells, const Rows& inside) {
            for (const std::size_t cell : inside) tally.add(cells.data, cells.results, cell);
        };
        source.read(take, k, means.areas.size(), job);
        waiting.emplace_back(std::move(tally), &means.areas[k]);
        if (waiting.size() == at_once) finish_waiting();
    }
    finish_waiting();
}

void average_dated_cells(const Run& run, AreaCells& source, AreaMeans& means, const Job& job) {
    const std::vector<double>& dates = means.range.dates;
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        Area& area = means.areas[k];
        if (!source.move_to(area)) continue;
        std::vector<Point> places;
        source.reader().set_date(dates.front());
        const auto take_places = [&](const Cells& cells, const Rows& inside) {
            std::ranges::copy(select(cells.data.places, inside), std::back_inserter(places));
        };
        source.read(take_places, 0, 1, job.quiet());
        if (places.empty()) continue;
        const std::vector<Rows> observed = rows_by_date(run, area.rows, means.range);
        SeriesBuilder builder(run, places, means.range.summing);
        const auto take = [&](const Cells& cells, const Rows& inside) {
            builder.add(cells.data, cells.results, inside, places.size());
        };
        for (std::size_t d = 0; d < dates.size(); ++d) {
            source.reader().set_date(dates[d]);
            source.read(take, k * dates.size() + d, means.areas.size() * dates.size(), job);
            builder.end_date(dates[d], 1, observed[d]);
        }
        take_series(builder.finish(), true, area);
    }
}

void average_rows(const Run& run, AreaMeans& means, const Job& job) {
    std::optional<JointMean> joint;
    if (!run.date_model) joint.emplace(run, job);
    const bool of_all_dates = means.range.dates.empty();
    DateRange range = means.range;
    if (run.date_model && of_all_dates) range = {{DateUnit::number}, dates_with_rows(run)};
    std::atomic<std::size_t> done = 0;
    parallel_each(means.areas.size(), [&](std::size_t k) {
        job.report("", static_cast<double>(done++) / means.areas.size());
        Area& area = means.areas[k];
        if (!joint) {
            take_series(series_of_rows(run, area.rows, range, of_all_dates, job), !of_all_dates, area);
            return;
        }
        Tally tally(run, area.rows.size());
        for (const std::size_t row : area.rows) tally.add(*run.data, run.results, row);
        tally.finish(*joint, area);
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
    std::optional<AreaCells> source;
    if (plan.over == Over::cells) source.emplace(run, means);
    if (source || plan.when != When()) means.range = source ? source->reader().range() : DateRange::of(run, plan.when);
    if (means.range.dates.size() > 1 && !run.date_model)
        throw UsageError(
            "A total or a mean over dates needs a run of several dates, under other priors than the paper's.");
    if (means.areas.size() * means.range.dates.size() > most_steps)
        refuse("{} on {} are more than the limit of {}.", counted(means.areas.size(), "{} area", "{} areas"),
               counted(means.range.dates.size(), "{} date", "{} dates"), counted(most_steps, "{} row", "{} rows"));
    const Rows in_range = means.range.rows(run);
    for (Area& area : means.areas) {
        std::erase_if(area.rows, [&](std::size_t row) { return !std::ranges::binary_search(in_range, row); });
        area.observed = mean(select(run.data->observed, area.rows));
    }
    parallel_each(means.areas.size(), [&](std::size_t k) {
        job.check();
        means.areas[k].ranking = run.own_errors.rank(means.areas[k].rows);
    });
    const Job averaging = job.renamed("Averaging over the areas");
    if (source) {
        (run.date_model ? average_dated_cells : average_cells)(run, *source, means, averaging);
        add_once(means.warnings, source->reader().warnings());
    } else {
        average_rows(run, means, averaging);
    }
    const std::size_t empty = std::ranges::count_if(means.areas, [](const Area& area) { return !area.leader; });
    if (empty == means.areas.size() && !means.range.dates.empty() && !source)
        refuse("No area of \"{}\" has rows on all of these dates: {}. Average over the cells instead (--over cells).",
               plan.by, means.range.text());
    if (empty == means.areas.size()) refuse("Nothing lies in the areas of \"{}\". Check their CRS.", plan.by);
    if (empty > 0)
        notify(means.warnings, Warning::empty_areas, "There is nothing to average in {}. Their means are left blank.",
               counted(empty, "{} area", "{} areas"));
    return means;
}

}  // namespace bsps
