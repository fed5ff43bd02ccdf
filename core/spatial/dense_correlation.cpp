#include "core/spatial/dense_correlation.h"

#include "core/spatial/conditioner.h"

namespace bsps {

Eigen::MatrixXd dense_correlation(std::span<const Point> sites, double range) {
    Eigen::MatrixXd result(sites.size(), sites.size());
    for (std::size_t a = 0; a < sites.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b)
            result(a, b) = result(b, a) = std::exp(-distance(sites[a], sites[b]) / range);
        result(a, a) = 1 + correlation_nugget;
    }
    return result;
}

}  // namespace bsps
