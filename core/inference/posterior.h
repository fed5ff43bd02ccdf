#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/inference/problem.h"

namespace bsps {

/// Gives each draw of one `side` to `take`, with its index: the even ones for side 0 and the odd ones for side 1. It
/// gives the same draws whenever it is called.
using DrawSource = std::function<void(std::size_t side, const std::function<void(std::size_t, const Draw&)>& take)>;

/// What is remembered of one chain.
struct ChainRecord {
    std::size_t draws = 0;
    std::size_t divergences = 0;
    /// Draws 0, stride, 2 stride, ... of the monitored quantities. The stride doubles whenever the trace is full.
    /// Each holds the hyperparameters, then each surface at each monitored site, then the terms' coefficients.
    std::vector<float> trace;
    std::size_t stride = 1;
    Draw last;  ///< Where the chain goes on from.
};

/// A fitted synthesis, in the model's scaled units. Its size does not grow with the number of draws.
struct Posterior {
    /// A kept draw of a surface is mean + sd * deviation / deviation_unit.
    static constexpr float deviation_unit = 25;

    ModelSpec model;
    std::vector<Point> sites;
    RangeGrid grid;

    std::vector<float> mean;  ///< Over all draws, laid out as a draw's `surfaces`.
    std::vector<float> sd;
    std::vector<Hyper> hyper;             ///< The kept draws.
    std::vector<std::int8_t> deviations;  ///< Likewise, then by kept draw, padded to `padded_draws()`.

    std::vector<std::size_t> monitored_rows;  ///< One input row at each monitored site.
    std::vector<ChainRecord> chains;          ///< Empty for an approximation.

    std::size_t surfaces() const { return hyper.front().surfaces(); }
    std::size_t padded_draws() const;
    /// Where the coefficients of the covariates' terms start in `mean`.
    std::size_t first_term() const { return (sites.size() + model.repeated_sites.size()) * surfaces(); }
    std::size_t trace_width() const {
        return hyper.front().values.size() + (monitored_rows.size() + model.terms.size()) * surfaces();
    }
    std::size_t total_draws() const;
    Hyper mean_hyper() const;
    /// One kept draw, to within a fiftieth of an sd.
    Draw draw(std::size_t index) const;
    /// Stores `draws`, shifted and stretched so that each surface has exactly `mean` and `sd` at each site.
    /// If `mean` is empty, both come from these draws.
    void keep(const std::vector<const Draw*>& draws);
    /// As `keep` with an empty `mean`, for draws too large to hold together. It has them made twice.
    void keep_in_turn(std::size_t count, const DrawSource& source);
};

std::vector<const Draw*> addresses(const std::vector<Draw>& draws);

/// A posterior with the problem's model and sites, and no draws yet.
Posterior empty_posterior(const Problem& problem);

/// The most values of all its draws that a fit should hold at once.
inline constexpr std::size_t values_to_hold = 64'000'000;

/// How many draws are kept for prediction: 256, or fewer on very large maps.
std::size_t draws_to_keep(const Problem& problem);

/// The same posterior with surface `source[j]` in place j.
Posterior reorder_surfaces(Posterior posterior, const std::vector<std::size_t>& source);

}  // namespace bsps
