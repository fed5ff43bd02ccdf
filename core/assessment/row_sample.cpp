#include "core/assessment/row_sample.h"

#include <algorithm>
#include <tuple>

namespace bsps {

Rows sample_positions(const Dataset& data, const Rows& rows, std::size_t most) {
    Rows order = indices(rows.size());
    if (rows.size() <= most) return order;
    std::ranges::sort(order, {}, [&](std::size_t k) {
        const std::size_t row = rows[k];
        return std::tuple(data.places[row], data.dates.empty() ? 0 : data.dates[row], data.observed[row]);
    });
    Rows chosen;
    for (std::size_t k = 0; k < order.size(); ++k) {
        if (golden_fraction(k) * order.size() < most) chosen.push_back(order[k]);
    }
    return chosen;
}

}  // namespace bsps
