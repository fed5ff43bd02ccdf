#pragma once

#include "core/settings/settings.h"

namespace bsps {

/// A candidate whose file is a folder of rasters, or a raster with bands of several models, as one candidate for each.
/// Any other, and one whose bands are named already, stays as it is.
std::vector<CandidateSpec> candidates_in(const CandidateSpec& spec);

/// A raster as one covariate for each of its bands, named by its description. Throws InputError if it cannot be read.
std::vector<Attachment> covariates_in(const Attachment& raster);

/// The rasters in a folder, without the summaries, replicates and diagnostics that Maxent writes beside a prediction.
/// Tells of those.
std::vector<std::string> predictions_in(const std::string& folder, Notices& remarks);
/// For rows without dates: a cube of a few slices becomes a candidate for each, with a remark. A larger one stays, and
/// is refused when it is attached.
std::vector<CandidateSpec> without_cubes(const std::vector<CandidateSpec>& specs);

}  // namespace bsps
