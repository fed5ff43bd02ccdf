#pragma once

#include <array>

#include "core/base/aligned.h"
#include "core/model/family.h"

/// The loops over rows that most fits spend their time in, compiled for each instruction set. Arrays start at the
/// block's first row, and `counts` says how many times each row counts.
namespace bsps {

/// Normal or, with `tail` > 0, Student noise whose variance is the dispersion. The terms in the tail alone are left
/// out.
void add_measured_rows(const RowBlock& block, const float* response, const float* counts, double tail,
                       LikelihoodSums& sums);
void add_logistic_rows(const RowBlock& block, const float* response, const float* counts, LikelihoodSums& sums);

/// By feature, then row.
using FeatureColumns = std::array<Floats, feature_count>;
/// Sets the block's dispersions, as dispersion_of does for one row.
void fill_dispersions(const Hyper& hyper, const FeatureColumns& features, const RowBlock& block);

}  // namespace bsps
