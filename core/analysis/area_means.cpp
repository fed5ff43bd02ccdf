#include "core/analysis/area_means.h"

#include <atomic>
#include <map>
#include <numeric>
#include <tuple>

#include "core/analysis/amounts.h"
#include "core/analysis/area_cells.h"
#include "core/analysis/joint_sample.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace bsps {
namespace {

using Area = AreaMeans::Area;

constexpr std::size_t most_areas = 20'000;
constexpr std::size_t most_steps = 2'000'000;
constexpr double cells_of_the_whole = 20'000;
/// About this many cells cover an area whose cells are not given. Many areas are each small, and need fewer.
double usual_cells(std::size_t areas) {
    return std::clamp(200'000.0 / areas, 200.0, 3000.0);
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

std::vector<Area> polygons_as_areas(const Run& run, const Shapes& shapes, AreaMeans& means, const Job& job) {
    std::vector<double> x = run.data->x;
    const std::vector<double>& y = run.data->y;
    if (run.data->crs.geographic) unwrap_longitudes(x);
    const std::string field = field_of_names(shapes, means.plan.name);
    means.fields = shapes.fields;
    std::vector<Area> areas;
    for (Path& ring : rings_in(shapes, run.data->crs, Extent::of(x, y), means.warnings)) {
        if (areas.empty() || areas.back().outline.front().feature != ring.feature) {
            const std::string name = shapes.cell(ring.feature, field);
            areas.push_back({name.empty() ? std::to_string(ring.feature + 1) : name});
        }
        areas.back().outline.push_back(std::move(ring));
    }
    const Rows rows = run.data->usable_rows();
    parallel_each(areas.size(), [&](std::size_t k) {
        job.check();
        Area& area = areas[k];
        const Extent extent = extent_of(area.outline);
        const Rings rings(area.outline);
        std::ranges::copy_if(rows, std::back_inserter(area.rows), [&](std::size_t row) {
            return extent.contains(x[row], y[row]) && rings.contain(x[row], y[row]);
        });
    });
    return areas;
}

/// Sums over an area's rows or cells on one date, with a sample of them.
class Tally {
public:
    Tally(const Run& run, const AreaMeans& means, std::size_t kept = JointSample::most_members)
        : run_(run), means_(means), weights_(run.data->names.size()), sample_(kept) {}

    /// Any `sizes` weight them.
    void add(const Dataset& data, const Results& results, const Rows& rows, std::span<const double> sizes = {}) {
        for (std::size_t k = 0; k < rows.size(); ++k) {
            const std::size_t row = rows[k];
            const double size = sizes.empty() ? 1 : sizes[k];
            size_ += size;
            predicted_ += size * results.predicted[row];
            if (const std::optional<double>& limit = means_.plan.threshold)
                above_ += size * (1 - run_.predictor->predictive()->cdf(results.predictions[row], *limit));
            for (std::size_t j = 0; j < weights_.size(); ++j) weights_[j] += size * results.mean[j + 1][row];
            sample_.add(data, results, row, size);
        }
    }

    double size() const { return size_; }

    /// Adds the shares of this date to the area and, in a run without dates, gives it its mean.
    void finish(const ErrorModel& errors, Area& area) {
        const std::optional<double>& limit = means_.plan.threshold;
        if (limit) area.shares_above.emplace_back();
        if (!(size_ > 0)) return;
        JointSample joint(errors, sample_.take(), sample_.added());
        if (limit) area.shares_above.back() = joint.share_above(*limit, above_ / size_);
        for (const double each : means_.limits)
            area.curve.push_back(each == limit ? area.shares_above.back() : joint.share_above(each));
        if (run_.date_model) return;
        const auto [value, lower, upper] = joint.mean(predicted_ / size_);
        std::tie(area.predicted, area.lower, area.upper) = std::tie(value, lower, upper);
        for (const double weight : weights_) area.weights.push_back(weight / size_);
        area.leader = std::ranges::max_element(area.weights) - area.weights.begin();
    }

private:
    const Run& run_;
    const AreaMeans& means_;
    double size_ = 0;
    double predicted_ = 0;
    double above_ = 0;
    std::vector<double> weights_;
    PlaceSample sample_;
};

bool wants_shares(const AreaMeans& means) {
    return means.plan.threshold || !means.limits.empty();
}

void take_series(Series series, bool keeps_steps, Area& area) {
    area.observed = series.whole.observed;
    if (keeps_steps) area.series = std::move(series.steps);
    if (std::isnan(series.whole.predicted)) return;
    std::tie(area.predicted, area.lower, area.upper, area.weights) =
        std::tie(series.whole.predicted, series.whole.lower, series.whole.upper, series.whole.weights);
    area.leader = std::ranges::max_element(area.weights) - area.weights.begin();
}

double cells_for_each(const AreaMeans& means) {
    const std::size_t dates = std::max<std::size_t>(means.range.dates.size(), 1);
    return means.plan.whole && dates == 1 ? cells_of_the_whole : usual_cells(means.areas.size() * dates);
}

std::size_t members_of_each(const AreaMeans& means) {
    return std::min(JointSample::most_members, static_cast<std::size_t>(cells_for_each(means) / 2));
}

void average_cells(const Run& run, AreaCells& source, AreaMeans& means, const Job& job) {
    const ErrorModel errors(run, missing, job);
    // Cells are read on one thread, and then the intervals of several areas are worked out at once.
    constexpr std::size_t at_once = 16;
    std::vector<std::pair<Tally, Area*>> waiting;
    const auto finish_waiting = [&] {
        parallel_each(waiting.size(), [&](std::size_t k) { waiting[k].first.finish(errors, *waiting[k].second); });
        waiting.clear();
    };
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        Area& area = means.areas[k];
        if (!source.move_to(area.outline, cells_for_each(means))) continue;
        Tally tally(run, means, members_of_each(means));
        const auto take = [&](const Cells& cells, const Rows& inside, const std::vector<double>& sizes) {
            tally.add(cells.data, cells.results, inside, sizes);
        };
        source.read(take, k, means.areas.size(), job);
        area.size = tally.size();
        waiting.emplace_back(std::move(tally), &area);
        if (waiting.size() == at_once) finish_waiting();
    }
    finish_waiting();
}

void average_dated_cells(const Run& run, AreaCells& source, AreaMeans& means, const Job& job) {
    const std::vector<double>& dates = means.range.dates;
    for (std::size_t k = 0; k < means.areas.size(); ++k) {
        Area& area = means.areas[k];
        if (!source.move_to(area.outline, cells_for_each(means))) continue;
        std::vector<Point> places;
        area.size = 0;
        source.reader().set_date(dates.front());
        const auto take_places = [&](const Cells& cells, const Rows& inside, const std::vector<double>& sizes) {
            std::ranges::copy(select(cells.data.places, inside), std::back_inserter(places));
            area.size += std::accumulate(sizes.begin(), sizes.end(), 0.0);
        };
        source.read(take_places, 0, 1, job.quiet());
        if (places.empty()) continue;
        const std::vector<Rows> observed = rows_by_date(run, area.rows, means.range);
        SeriesBuilder builder(run, places, means.range.summing);
        for (std::size_t d = 0; d < dates.size(); ++d) {
            Tally tally(run, means, members_of_each(means));
            const auto take = [&](const Cells& cells, const Rows& inside, const std::vector<double>& sizes) {
                builder.add(cells.data, cells.results, inside, places.size(), sizes);
                if (wants_shares(means)) tally.add(cells.data, cells.results, inside, sizes);
            };
            source.reader().set_date(dates[d]);
            source.read(take, k * dates.size() + d, means.areas.size() * dates.size(), job);
            builder.end_date(dates[d], 1, observed[d]);
            if (wants_shares(means)) tally.finish(ErrorModel(run, dates[d], job), area);
        }
        take_series(builder.finish(), true, area);
    }
}

void average_rows(const Run& run, AreaMeans& means, const Job& job) {
    std::optional<ErrorModel> errors;
    if (!run.date_model) errors.emplace(run, missing, job);
    const bool of_all_dates = means.range.dates.empty();
    DateRange range = means.range;
    if (run.date_model && of_all_dates) range = {{DateUnit::number}, dates_with_rows(run)};
    const auto tally_up = [&](const ErrorModel& model, const Rows& rows, Area& area) {
        Tally tally(run, means);
        tally.add(*run.data, run.results, rows);
        tally.finish(model, area);
    };
    std::atomic<std::size_t> done = 0;
    parallel_each(means.areas.size(), [&](std::size_t k) {
        job.report("", static_cast<double>(done++) / means.areas.size());
        Area& area = means.areas[k];
        if (errors) {
            tally_up(*errors, area.rows, area);
            return;
        }
        take_series(series_of_rows(run, area.rows, range, of_all_dates, job), !of_all_dates, area);
        if (!wants_shares(means)) return;
        const std::vector<Rows> by_date = rows_by_date(run, area.rows, range);
        for (std::size_t d = 0; d < by_date.size(); ++d)
            tally_up(ErrorModel(run, range.dates[d], job), by_date[d], area);
    });
}

/// A limit is for one observation, and so for one date at a time.
bool has_shares(const Run& run, const DateRange& range) {
    return !range.is_summed() && (!run.date_model || !range.dates.empty());
}

/// Evenly spaced among the observed values, and then the plan's own.
std::vector<double> limits_of_curve(const Run& run, const AreaPlan& plan) {
    constexpr int steps = 24;
    const Rows training = run.data->rows_with(Role::train);
    const std::vector<double> observed =
        select(run.data->observed, select(training, spread_indices(training.size(), 20'000)));
    std::vector<double> limits{plan.threshold.value_or(missing)};
    for (int k = 0; k <= steps; ++k) limits.push_back(quantile(observed, 0.01 + 0.98 * k / steps));
    return distinct_values(limits);
}

std::vector<Area> areas_of(const Run& run, const KeptShapes& kept, AreaMeans& means, const Job& job) {
    const AreaPlan& plan = means.plan;
    if (plan.whole) return {{say("The study area"), run.data->usable_rows()}};
    std::error_code ignored;
    const bool like_file = std::filesystem::path(plan.by).is_absolute() || std::filesystem::exists(plan.by, ignored) ||
                           among(extension_of(plan.by), ".shp .gpkg .geojson .zip .kml");
    if (std::ranges::count(run.table->columns, plan.by, &Column::name) == 0 && like_file)
        return polygons_as_areas(run, shapes_at(plan.by, kept), means, job);
    std::vector<Area> districts = districts_of(run.table->column(plan.by), *run.data);
    if (plan.over == Over::cells)
        throw UsageError("Only polygons have cells. The areas of a column are averaged over their rows.");
    return districts;
}

AreaPlan with_amounts(AreaPlan plan, const Run& run, const Questions& questions) {
    plan.amounts = questions.how_much.value_or(Amounts());
    // Rows have no ground, and so no mass.
    if (plan.over == Over::rows && plan.amounts.depth) plan.amounts = {};
    const bool has_dates = plan.over == Over::cells || plan.when != When();
    const DateRange range = has_dates ? DateRange::of_map(run, plan.when) : DateRange();
    if (has_shares(run, range) && !run.data->family->classes) plan.threshold = questions.threshold;
    return plan;
}

}  // namespace

bool has_cells(const Run& run, const std::vector<std::string>& fixed) {
    try {
        return lacking_rasters(run, inputs_with(run, fixed, {})).empty();
    } catch (const UsageError&) {
        return true;  // reading the cells then says what is wrong
    }
}

std::optional<AreaPlan> plan_for_areas(const Run& run, const Questions& questions) {
    if (questions.areas.by.empty()) return std::nullopt;
    return questions.how_much ? with_amounts(questions.areas, run, questions) : questions.areas;
}

std::optional<AreaPlan> plan_for_whole(const Run& run, const Questions& questions) {
    if (!questions.how_much) return std::nullopt;
    AreaPlan plan{.when = DateRange::of_map(run, questions.when).when(), .fixed = questions.areas.fixed, .whole = true};
    if (has_cells(run, plan.fixed)) plan.over = Over::cells;
    return with_amounts(plan, run, questions);
}

AreaMeans find_area_means(const Run& run, const AreaPlan& plan, const KeptShapes& kept, const Job& job) {
    AreaMeans means{plan};
    check_amounts(run, plan);
    means.areas = areas_of(run, kept, means, job);
    if (means.areas.size() > most_areas)
        refuse("\"{}\" makes {} areas, and the limit is {}.", plan.by, means.areas.size(), most_areas);
    std::optional<AreaCells> source;
    if (plan.over == Over::cells) source.emplace(run, inputs_with(run, plan.fixed, plan.when), plan.cell);
    if (source || plan.when != When()) means.range = source ? source->reader().range() : DateRange::of(run, plan.when);
    if (means.range.dates.size() > 1 && !run.date_model)
        throw UsageError(
            "A total or a mean over dates needs a run of several dates, under other priors than the paper's.");
    if (means.areas.size() * means.range.dates.size() > most_steps)
        refuse("{} on {} are more than the limit of {}.", counted(means.areas.size(), "{} area", "{} areas"),
               counted(means.range.dates.size(), "{} date", "{} dates"), counted(most_steps, "{} row", "{} rows"));
    if (plan.threshold && !has_shares(run, means.range))
        throw UsageError("A share above a limit is for one date at a time. Give --when, without --sum or --mean.");
    if (plan.whole && has_shares(run, means.range) && means.range.dates.size() <= 1 && !run.data->family->classes)
        means.limits = limits_of_curve(run, plan);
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
        add_once(means.warnings, source->warnings());
    } else {
        average_rows(run, means, averaging);
    }
    const std::size_t empty = std::ranges::count_if(means.areas, [](const Area& area) { return !area.leader; });
    if (empty == means.areas.size() && !means.range.dates.empty() && !source)
        refuse("No area of \"{}\" has rows on all of these dates: {}. Average over the cells instead (--over cells).",
               plan.whole ? means.areas.front().name : plan.by, means.range.text());
    if (empty > 0 && plan.whole) refuse("Nothing can be predicted in the study area. Check its CRS, and the dates.");
    if (empty == means.areas.size()) refuse("Nothing lies in the areas of \"{}\". Check their CRS.", plan.by);
    if (empty > 0)
        notify(means.warnings, Warning::empty_areas, "There is nothing to average in {}. Their means are left blank.",
               counted(empty, "{} area", "{} areas"));
    return means;
}

}  // namespace bsps
