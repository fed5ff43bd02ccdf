#pragma once

#include "core/analysis/area_means.h"

/// Areas, masses and totals, which follow from the means and the shares over an area.
namespace bsps {

/// Throws UsageError if the plan's amounts make no sense for the run, or lack a part.
void check_amounts(const Run& run, const AreaPlan& plan);

/// Tonnes of ground under a square metre, if both the depth and the density are given.
std::optional<double> tonnes_a_square_metre(const Amounts& amounts);
/// The tonnes of a substance in a tonne of ground at a concentration of 1, for units such as mg/kg.
std::optional<double> mass_fraction(const std::string& units);
/// What a sum is multiplied by: any factor of the user's, and any mass of the ground. With that mass and no factor, a
/// concentration gives tonnes.
double total_factor(const Run& run, const Amounts& amounts);
/// Empty if nothing is known of them.
std::string total_units(const Run& run, const AreaPlan& plan);

/// Over one area, on the `date`-th date of the range or, with none, over the whole range. It is the sum over its rows,
/// or the mean over its cells times their area; times the factor.
IntervalEstimate total_over(const Run& run, const AreaMeans& means, const AreaMeans::Area& area,
                            std::optional<std::size_t> date = {});
/// Whether the mean is a share of the ground that is occupied.
bool has_occupied_area(const Run& run, const AreaMeans& means);

}  // namespace bsps
