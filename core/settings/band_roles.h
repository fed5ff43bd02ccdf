#pragma once

#include "core/settings/settings.h"

namespace bsps {

/// The candidates that a raster holds, going by its bands' descriptions: a prediction with its variance, sd or
/// quantiles for each model. Their columns are band1, band2, ..., and each has the words that tell it from the others
/// as its name. Of bands that say nothing, the first is the mean and the second the variance. It is never empty.
std::vector<CandidateSpec> candidates_in_bands(const std::vector<std::string>& descriptions);

/// Whether a description says nothing, as "", "Band 2" and "layer.1" do.
bool is_undescribed(const std::string& description);
bool says_variance(const std::string& description);

/// The band, from 0, whose description is this name or ends in it, if there is just one.
std::optional<std::size_t> band_named(const std::vector<std::string>& descriptions, const std::string& name);

}  // namespace bsps
