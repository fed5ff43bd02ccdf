#pragma once

#include <vector>

#include "core/base/point.h"
#include "core/model/censoring.h"
#include "core/model/family.h"
#include "core/model/weight_terms.h"

namespace bsps {

/// What one candidate says about each row, on the link scale.
struct Forecasts {
    std::vector<double> mean;      ///< The paper's a.
    std::vector<double> variance;  ///< The paper's b. Zero where the candidate gives none.
    std::vector<float> particles;  ///< Draws, row after row, if the candidate came as draws.

    std::size_t particles_per_row() const { return mean.empty() ? 0 : particles.size() / mean.size(); }
    Forecasts subset(const std::vector<std::size_t>& rows) const;
};

/// What all candidates say about one row. Reuse it from row to row.
struct RowForecasts {
    std::vector<double> means;
    std::vector<double> variances;

    RowForecasts& read(const std::vector<Forecasts>& candidates, std::size_t row);
};

/// The rows that a fit may learn from. Held-out responses are never put here.
struct Observations {
    Family family;
    std::vector<Point> places;
    std::vector<double> response;
    std::vector<double> log_exposure;  ///< Zero unless a count has an exposure.
    std::vector<Forecasts> candidates;
    /// By row, or empty if all were measured. The response of a censored row stands in where its likelihood is not
    /// used.
    std::vector<Censored> censored;
    std::vector<double> weight;  ///< How many times each row's likelihood counts, such as its trials. Empty for once.
    bool logged = false;         ///< The response is the logarithm of what was observed.
    std::vector<double> error_variance;  ///< Of each row's own measurement. Empty if none is known.
    WeightCovariates weight_covariates;

    double weight_of(std::size_t row) const { return weight.empty() ? 1 : weight[row]; }
};

}  // namespace bsps
