#include "core/model/additive.h"

#include <numeric>

namespace bsps {

double AdditiveFamily::null_link(std::span<const double> response, std::span<const double> offset,
                                 std::span<const double> weight) const {
    double total = 0;
    for (std::size_t i = 0; i < response.size(); ++i) total += weight[i] * (response[i] - offset[i]);
    return total / std::accumulate(weight.begin(), weight.end(), 0.0);
}

}  // namespace bsps
