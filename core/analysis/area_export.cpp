#include "core/analysis/amounts.h"
#include "core/base/text.h"
#include "core/project/result_table.h"

namespace bsps {
namespace {

/// One line of the table.
struct AreaRecord {
    const AreaMeans::Area* area;
    Series::Step values;
    std::optional<std::size_t> date;  ///< Its position in the range, if the record is for one of several.
};

std::vector<AreaRecord> records_of(const AreaMeans& means) {
    const bool by_date = means.range.dates.size() > 1 && !means.range.is_summed();
    std::vector<AreaRecord> records;
    for (const AreaMeans::Area& area : means.areas) {
        for (std::size_t k = 0; by_date && k < means.range.dates.size(); ++k)
            records.push_back({&area, area.series.empty() ? Series::Step{means.range.dates[k]} : area.series[k], k});
        if (by_date) continue;
        const double date = means.range.dates.empty() ? missing : means.range.dates.front();
        records.push_back(
            {&area, {date, area.rows.size(), area.observed, area.predicted, area.lower, area.upper, {}, area.weights}});
    }
    return records;
}

void add_date_columns(const DateRange& range, const std::vector<AreaRecord>& records, OutputTable& table) {
    if (range.is_summed()) {
        add_range_columns(range, table);
    } else if (!range.dates.empty()) {
        table.columns.push_back({"date", {}, [&](std::size_t k) { return range.axis.text(records[k].values.date); }});
    }
}

/// They are of all the area's dates together.
void add_ranking_columns(const std::vector<std::string>& names, const std::vector<AreaRecord>& records,
                         OutputTable& table) {
    for (std::size_t j = 0; j < names.size(); ++j)
        table.columns.push_back({"error_" + names[j], [&records, j](std::size_t k) {
                                     const std::vector<double>& errors = records[k].area->ranking.errors;
                                     return errors.empty() ? missing : errors[j];
                                 }});
    table.columns.push_back({"most_accurate", {}, [&](std::size_t k) {
                                 const Ranking& ranking = records[k].area->ranking;
                                 return ranking.is_clear ? names[ranking.best] : "";
                             }});
}

void add_amount_columns(const Run& run, const AreaMeans& means, const std::vector<AreaRecord>& records,
                        OutputTable& table) {
    const auto add = [&](const std::string& name, const std::function<IntervalEstimate(const AreaRecord&)>& of) {
        std::vector<IntervalEstimate> values(records.size());
        std::ranges::transform(records, values.begin(), of);
        table.columns.push_back({name, [values](std::size_t k) { return values[k].value; }});
        table.columns.push_back({name + "_lower", [values](std::size_t k) { return values[k].lower; }});
        table.columns.push_back({name + "_upper", [values](std::size_t k) { return values[k].upper; }});
    };
    const auto share_above = [](const AreaRecord& record) {
        const std::vector<IntervalEstimate>& shares = record.area->shares_above;
        return shares.empty() ? IntervalEstimate() : shares[record.date.value_or(0)];
    };
    const auto area_above = [&](const AreaRecord& record) { return share_above(record).times(record.area->size); };
    const AreaPlan& plan = means.plan;
    const bool of_cells = plan.over == Over::cells;
    if (of_cells) table.columns.push_back({"square_metres", [&](std::size_t k) { return records[k].area->size; }});
    if (plan.threshold) add("share_above", share_above);
    if (plan.threshold && of_cells) add("area_above", area_above);
    if (const std::optional<double> tonnes = tonnes_a_square_metre(plan.amounts); tonnes && plan.threshold)
        add("tonnes_above", [&, mass = *tonnes](const AreaRecord& record) { return area_above(record).times(mass); });
    if (has_occupied_area(run, means)) {
        add("area_occupied", [](const AreaRecord& record) {
            const Series::Step& own = record.values;
            return IntervalEstimate{own.predicted, own.lower, own.upper}.times(record.area->size);
        });
    }
    if (plan.amounts.total)
        add("total", [&](const AreaRecord& record) { return total_over(run, means, *record.area, record.date); });
}

}  // namespace

Notices export_area_means(const Run& run, const AreaMeans& means, const StagedFile& file, const Job& job) {
    const std::vector<AreaRecord> records = records_of(means);
    std::vector<double> longitudes = run.data->x;
    if (run.data->crs.geographic) unwrap_longitudes(longitudes);
    const bool has_geometry = !among(extension_of(file.path()), ".csv .xlsx");
    std::vector<double> x;
    std::vector<double> y;
    OutputTable table{records.size(), {}, run.data->crs};
    for (std::size_t k = 0; k < records.size(); ++k) {
        const AreaMeans::Area& area = *records[k].area;
        const bool as_before = k > 0 && records[k - 1].area == &area;
        x.push_back(as_before ? x.back() : mean(select(longitudes, area.rows)));
        y.push_back(as_before ? y.back() : mean(select(run.data->y, area.rows)));
        if (has_geometry && !area.outline.empty()) table.outlines.push_back(area.outline);
    }
    table.x = x;
    table.y = y;
    table.columns = {{"name", {}, [&](std::size_t k) { return records[k].area->name; }}};
    add_date_columns(means.range, records, table);
    table.columns.push_back({"rows", [&](std::size_t k) { return 1.0 * records[k].values.rows; }});
    const auto add = [&](const char* name, double Series::Step::*field) {
        table.columns.push_back({name, [&records, field](std::size_t k) { return records[k].values.*field; }});
    };
    add("observed", &Series::Step::observed);
    add("predicted", &Series::Step::predicted);
    add("lower", &Series::Step::lower);
    add("upper", &Series::Step::upper);
    const std::vector<std::string>& names = run.data->names;
    const auto add_each = [&](const std::string& prefix, std::vector<double> Series::Step::*field) {
        for (std::size_t j = 0; j < names.size(); ++j)
            table.columns.push_back({prefix + names[j], [&records, field, j](std::size_t k) {
                                         const std::vector<double>& values = records[k].values.*field;
                                         return values.empty() ? missing : values[j];
                                     }});
    };
    add_each("weight_", &Series::Step::weights);
    table.columns.push_back({"leader", {}, [&](std::size_t k) {
                                 const std::vector<double>& weights = records[k].values.weights;
                                 return std::isnan(records[k].values.predicted)
                                            ? ""
                                            : names[std::ranges::max_element(weights) - weights.begin()];
                             }});
    if (records.size() > means.areas.size()) add_each("alone_", &Series::Step::candidates);
    add_ranking_columns(names, records, table);
    add_amount_columns(run, means, records, table);
    Notices warnings = write_points(file, table, job);
    warnings.insert(warnings.begin(), means.warnings.begin(), means.warnings.end());
    return warnings;
}

}  // namespace bsps
