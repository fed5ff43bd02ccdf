#pragma once

#include <string>
#include <vector>

#include "core/project/view.h"

/// The values at which one class gives way to the next. Each function returns them rising, and leaves both ends open.
namespace bsps {

inline constexpr std::size_t most_breaks = 19;

/// From a method's name, or from numbers with commas between them. Throws UsageError.
Breaks parse_breaks(const std::string& text);
/// Empty for the automatic ones.
std::string breaks_text(const Breaks& breaks);

std::vector<double> equal_breaks(double low, double high, std::size_t classes);
/// Multiples of 1, 2, 2.5 or 5 times a power of ten, for at most this many classes.
std::vector<double> round_breaks(double low, double high, std::size_t classes);
/// Round numbers with about equal ratios, for at most this many classes. Both ends must be positive.
std::vector<double> log_breaks(double low, double high, std::size_t classes);
/// Symmetric about a narrow class that holds the centre.
std::vector<double> diverging_breaks(double centre, double reach);
/// These two round each break, by at most a tenth of the classes beside it.
std::vector<double> quantile_breaks(const std::vector<double>& values, std::size_t classes);
/// The classes with the least sum of squares within them (Fisher, 1958), over up to 1,000 quantiles.
std::vector<double> natural_breaks(std::vector<double> values, std::size_t classes);

/// Whether log classes suit the values: they are positive, span a factor of 5, and have a skewness above 0.75 that
/// their logs lessen. The outer fiftieths are left out.
bool are_skewed(std::vector<double> values);

/// With a break at `limit`, which takes the place of one that would leave a sliver beside it.
std::vector<double> with_break_at(std::vector<double> breaks, double limit);

}  // namespace bsps
