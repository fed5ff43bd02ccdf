#include "core/spatial/range_grid.h"

#include <algorithm>
#include <cmath>

namespace bsps {

RangeGrid RangeGrid::spanning(double shortest, double longest) {
    const double span = std::log(longest / shortest);
    const auto count = static_cast<std::size_t>(std::clamp<double>(std::ceil(span / std::log(1.6)) + 1, 8, most_knots));
    RangeGrid grid;
    for (std::size_t k = 0; k < count; ++k) grid.knots.push_back(shortest * std::exp(span * k / (count - 1)));
    return grid;
}

RangeGrid::Position RangeGrid::locate(double range) const {
    const std::size_t lower = std::upper_bound(knots.begin() + 1, knots.end() - 1, range) - knots.begin() - 1;
    const double step = 1 / knots[lower] - 1 / knots[lower + 1];
    return {lower, std::clamp((1 / knots[lower] - 1 / range) / step, 0.0, 1.0), 1 / (range * range * step)};
}

}  // namespace bsps
