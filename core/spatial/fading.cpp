#include "core/spatial/fading.h"

#include "core/base/numeric.h"

namespace bsps {

void fade(std::span<const double> squared_distances, std::span<double> fading) {
    const double nearest = std::sqrt(squared_distances.front());
    const double span = std::sqrt(squared_distances.back()) - nearest;
    for (std::size_t k = 0; k < fading.size(); ++k) {
        const double along = span > 0 ? (std::sqrt(squared_distances[k]) - nearest) / span : 0;
        fading[k] = square(0.5 * along * along / (1 + 1e-4 - along));
    }
}

}  // namespace bsps
