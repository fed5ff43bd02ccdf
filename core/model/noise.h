#pragma once

#include <algorithm>

#include "core/base/job.h"
#include "core/base/numeric.h"
#include "core/model/priors.h"
#include "core/spatial/point_index.h"

namespace bsps {

/// The noise of a continuous response. With the factors integrated out, a row has the variance
///
///     V = spread + σ² + local_noise * excess
///
/// and is normal or, with `tail` ν > 0, Student with that same variance. The spread is what the candidates' variances
/// add.

/// Sets the priors of σ², and of the two terms that Student noise adds.
void add_noise_priors(PriorSet set, Noise noise, Priors& priors);

/// An amount's excess: its expected value over the overall mean, to Tweedie's power of 1.5.
inline double noise_at_level(double expected, double overall) {
    const double share = std::max(expected, 0.0) / overall;
    return share * std::sqrt(share);
}

/// The noise as a finite mixture of normals: factors on the variance, whose mean is 1.
std::vector<QuadratureNode> noise_mixture(double tail);

/// How much noisier than is typical the response is about each site, as a variance; zero at the quieter half.
///
/// The model's noise variance is σ² plus a learned multiple of this. Without it, the only way to widen the intervals in
/// a noisy district is to give two candidates large weights of opposite signs. Those weights mean nothing, and since
/// either sign will do, the posterior splits into modes that no chain crosses.
///
/// `residuals` are those of the simple average, and site i has the rows first_row[i] .. first_row[i + 1]. A site's own
/// are left out of its figure.
std::vector<float> excess_noise(std::span<const Point> sites, const PointIndex& index,
                                std::span<const double> residuals, std::span<const std::size_t> first_row,
                                const Job& job);

}  // namespace bsps
