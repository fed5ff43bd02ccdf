#pragma once

#include "core/prediction/local_posterior.h"

namespace bsps {

/// A training row, on the link scale but for a binary or count response.
struct TrainingRow {
    double response;
    double log_exposure;
    const RowForecasts& forecasts;
    double weight = 1;  ///< See Observations.
};

/// The posterior correlation between two candidates' latent factors at a training row, with the local posterior at its
/// place. Missing if either has no variance.
double factor_correlation(const Kriger& kriger, const LocalPosterior& local, const TrainingRow& row, std::size_t first,
                          std::size_t second);

}  // namespace bsps
