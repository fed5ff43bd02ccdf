#include "core/analysis/amounts.h"

#include <numeric>

#include "core/base/text.h"
#include "core/project/wording.h"

namespace bsps {

void check_amounts(const Run& run, const AreaPlan& plan) {
    const Amounts& amounts = plan.amounts;
    if (amounts.depth.has_value() != amounts.density.has_value())
        throw UsageError("A mass needs both a depth and a density.");
    if (!(amounts.depth.value_or(1) > 0 && amounts.density.value_or(1) > 0))
        throw UsageError("The depth and the density must be positive.");
    if (amounts.depth && plan.over == Over::rows)
        throw UsageError("A mass needs the area of cells (--over cells), and rows have none.");
    if (amounts.total && run.data->family->background)
        throw UsageError("The values of a presence-only map only rank places, so they have no total.");
}

std::optional<double> tonnes_a_square_metre(const Amounts& amounts) {
    if (!amounts.depth || !amounts.density) return std::nullopt;
    return *amounts.depth * *amounts.density;
}

std::optional<double> mass_fraction(const std::string& units) {
    if (among(units, "% wt%")) return 1e-2;
    if (among(units, "g/kg mg/g")) return 1e-3;
    if (among(units, "mg/kg ppm g/t µg/g μg/g ug/g")) return 1e-6;
    if (among(units, "ppb µg/kg μg/kg ug/kg ng/g")) return 1e-9;
    return std::nullopt;
}

double total_factor(const Run& run, const Amounts& amounts) {
    const std::optional<double> ground = tonnes_a_square_metre(amounts);
    if (amounts.factor || !ground) return amounts.factor.value_or(1) * ground.value_or(1);
    return *ground * mass_fraction(units_of(run)).value_or(1);
}

std::string total_units(const Run& run, const AreaPlan& plan) {
    const Amounts& amounts = plan.amounts;
    if (!amounts.units.empty() || amounts.factor) return amounts.units;
    std::string own = units_of(run);
    const bool has_mass = tonnes_a_square_metre(amounts).has_value();
    if (has_mass && mass_fraction(own)) return "t";
    if (plan.over == Over::rows) return own;
    if (own.empty() || !run.data->crs.on_earth) return "";
    return own + (has_mass ? " × t" : " × m²");
}

IntervalEstimate total_over(const Run& run, const AreaMeans& means, const AreaMeans::Area& area,
                            std::optional<std::size_t> date) {
    const double factor = total_factor(run, means.plan.amounts);
    IntervalEstimate average = area.mean();
    double rows = area.rows.size();
    if (date) {
        if (area.series.empty()) return {};
        const Series::Step& step = area.series[*date];
        average = {step.predicted, step.lower, step.upper};
        rows = step.rows;
    }
    if (means.plan.over == Over::cells) return average.times(area.size * factor);
    if (date || area.series.size() < 2 || std::isnan(average.value)) return average.times(rows * factor);
    // The dates may differ in their rows, so the sum is taken anew, with the margins of a date of average size.
    const auto has_rows = [](const Series::Step& step) { return step.rows > 0; };
    const double dates = std::ranges::count_if(area.series, has_rows);
    const std::vector<double> predicted = select(run.results.predicted, area.rows);
    const double sum = std::accumulate(predicted.begin(), predicted.end(), 0.0);
    const double total = means.range.summing == Summing::sum ? sum : sum / dates;
    const IntervalEstimate even = average.times(rows / dates);
    return IntervalEstimate{total, even.lower + total - even.value, even.upper + total - even.value}.times(factor);
}

bool has_occupied_area(const Run& run, const AreaMeans& means) {
    const Family family = run.data->family;
    return family->classes && !family->background && means.plan.over == Over::cells &&
           means.range.summing != Summing::sum;
}

}  // namespace bsps
