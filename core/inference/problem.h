#pragma once

#include <vector>

#include "core/base/job.h"
#include "core/inference/options.h"
#include "core/model/censoring.h"
#include "core/model/coarse_sites.h"
#include "core/model/family.h"
#include "core/model/nngp.h"
#include "core/model/priors.h"

namespace bsps {

struct Posterior;

/// What one candidate says about each row, on the link scale.
struct Forecasts {
    std::vector<double> mean;      ///< The paper's a.
    std::vector<double> variance;  ///< The paper's b. Zero where the candidate gives none.
    std::vector<float> particles;  ///< Draws, row after row, if the candidate came as draws.

    std::size_t particles_per_row() const { return mean.empty() ? 0 : particles.size() / mean.size(); }
    Forecasts subset(const std::vector<std::size_t>& rows) const;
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

    double weight_of(std::size_t row) const { return weight.empty() ? 1 : weight[row]; }
};

/// Observations as the engines take them: scaled, tied to sites, and in an order that depends on their values alone,
/// so that the order of the input's rows and candidates cannot change a result.
struct Problem {
    Observations data;  ///< Sorted by site. `places` is empty.
    Scaling scaling;
    Priors priors;
    Nngp process;
    CoarseSites coarse;               ///< A first guess, until settle_noise finds how many the data can use.
    std::vector<float> excess_noise;  ///< By site.
    std::vector<float> level_noise;   ///< By row. For an amount it takes the place of that.
    std::vector<std::uint32_t> site_of_row;
    std::vector<std::size_t> first_row;         ///< Site i has the rows first_row[i] .. first_row[i + 1].
    std::vector<std::size_t> source_row;        ///< Where each row stood in the input.
    std::vector<std::size_t> surface_of_input;  ///< The engine's surface for the intercept and each input candidate.

    /// By surface, the part of a candidate's variance that all its rows have. σ² stands for that part, whatever was
    /// stated. Empty if the variances count in full, as in the paper: a row's spread is then the sum of weight² *
    /// variance.
    std::vector<float> variance_floors;
    /// By row, the sum of weight² * (variance - floor), with the weights of a pilot fit. A row's spread is κ times
    /// this. No unknown weight enters it, so a fit cannot shed variance by bending the weights.
    std::vector<float> stated;
    /// A row's likelihood is raised to the product of two powers from 0 to 1. One is its site's, for sites with many
    /// rows.
    std::vector<float> site_power;
    /// By row, the other: no row counts for more than one whose variance is `least_variance`.
    std::vector<float> row_power;
    double least_variance = 0;
    Hyper start;                        ///< Where a pilot fit ended, if there was one.
    std::vector<float> start_surfaces;  ///< Likewise. By site, then by surface.

    float power(std::size_t row) const { return site_power[site_of_row[row]] * row_power[row] * data.weight_of(row); }
    float excess(std::size_t row) const {
        return level_noise.empty() ? excess_noise[site_of_row[row]] : level_noise[row];
    }
    bool variances_in_full() const { return variance_floors.empty(); }
    /// Whether each row has a latent effect of its own.
    bool has_row_effects() const {
        return !data.family->additive &&
               (variances_in_full() || priors.stated().is_free() || data.family->row_noise || has_unresolved_weights());
    }
    bool has_varying_weights() const { return priors.variance(1).is_free(); }
    /// Whether the weights vary between the coarse sites, which adds to the spread of the rows there.
    bool has_unresolved_weights() const { return coarse.count < sites() && has_varying_weights(); }
    double unresolved_variance(const Hyper& hyper, std::size_t row) const;
    std::size_t rows() const { return data.response.size(); }
    std::size_t sites() const { return process.size(); }
    std::size_t surfaces() const { return data.candidates.size() + 1; }
    /// A candidate's mean and variance by surface, where the intercept's factor is exactly 1. Unless the variances
    /// count in full, the factors are known and have none.
    double mean(std::size_t surface, std::size_t row) const {
        return surface == 0 ? 1 : data.candidates[surface - 1].mean[row];
    }
    double variance(std::size_t surface, std::size_t row) const {
        return surface == 0 || !variances_in_full() ? 0 : data.candidates[surface - 1].variance[row];
    }
};

/// Rows at one place share a site. Throws InputError if fewer than two sites remain or the response never varies, and
/// UsageError if the method, priors and family do not go together.
/// With `earlier`, it is the problem that that posterior came from. See also settle_noise.
Problem make_problem(const Observations& observations, const EngineOptions& options, const Job& job = {},
                     const Posterior* earlier = nullptr);

/// Throws UsageError if the options do not go together, or not with this family.
void check_options(const EngineOptions& options, Family family);

/// Where the engines start: simple averaging, with moderate variances and ranges.
Hyper starting_hyper(const Problem& problem);

}  // namespace bsps
