#pragma once

#include "core/project/dataset.h"
#include "core/project/settings.h"

namespace bsps {

/// The columns and rasters that could be covariates: not the response or a transform of it, the coordinates, IDs, the
/// split, the exposure or a candidate's columns. `recipe` is settled and `data` has its response.
std::vector<std::string> covariate_names(const Table& table, const Recipe& recipe, const std::string& test_column,
                                         const Dataset& data);

/// `wanted`, numbered if one of `specs` has that name already.
std::string free_name(const std::string& wanted, const std::vector<CandidateSpec>& specs);

/// A set of built-in models that tend to be good in different places: a simple one (per district, if a column names
/// districts), an additive one and boosted trees. With no covariates, models of the location alone.
std::vector<CandidateSpec> suggest_models(const Table& table, const Recipe& recipe, const std::string& test_column,
                                          const Dataset& data);

}  // namespace bsps
