#pragma once

#include <vector>

#include "core/base/job.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// How much noisier than is typical the response is about each site, as a variance; zero at the quieter half.
///
/// The model's noise variance is σ² plus a learned multiple of this. Without it, the only way to widen the intervals in
/// a noisy district is to give two candidates large weights of opposite signs. Those weights mean nothing, and since
/// either sign will do, the posterior splits into modes that no chain crosses.
///
/// `residuals` are those of the simple average, one a site. A site's own is left out of its figure.
std::vector<float> excess_noise(std::span<const Point> sites, const PointIndex& index,
                                const std::vector<double>& residuals, const Job& job);

}  // namespace bsps
