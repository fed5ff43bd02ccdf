#pragma once

#include "core/project/run.h"

/// Compares what a prediction is given with what the fit had.
namespace bsps {

/// The values of one candidate or covariate, as their sources state them.
struct Comparison {
    std::string file;
    std::vector<double> now;          ///< Some of those to predict from.
    std::vector<double> at_training;  ///< What a raster has at each of `compared_rows`; else empty.
};

/// Some of the run's training rows.
std::vector<std::size_t> compared_rows(const Run& run);

/// Throws InputError if probabilities are plainly on another scale, unless the scale was stated for them. Warns of
/// other units, or a range that the fit never saw.
void check_candidate(const Run& run, const std::string& name, const Comparison& values, bool scale_stated,
                     Notices& warnings);
/// `values` are of the variance or sd that `spec` names. Any other kind of uncertainty passes.
void check_spread(const Run& run, const CandidateSpec& spec, const Comparison& values, Notices& warnings);
void check_covariate(const Run& run, const std::string& name, const Comparison& values, Notices& warnings);

}  // namespace bsps
