#pragma once

#include "core/data/dataset.h"
#include "core/intake/built_model.h"
#include "core/settings/settings.h"

namespace bsps {

/// The columns and rasters that could be covariates: not the response or a transform of it, the coordinates, IDs, the
/// split, the exposure or a candidate's columns. `recipe` is settled and `data` has its response.
std::vector<std::string> covariate_names(const Table& table, const Recipe& recipe, const std::string& test_column,
                                         const Dataset& data);

/// Covariates as terms of a model. Skewed positive numbers are logged.
struct SortedCovariates {
    std::vector<Term> numeric;
    std::vector<Term> all;  ///< With those that have a few categories.
    std::string district;   ///< The finest column that cuts the map into districts of enough rows; else empty.
};
SortedCovariates sort_covariates(const CovariateSource& source, const std::vector<std::string>& names,
                                 const Dataset& data);

/// `wanted`, numbered if one of `specs` has that name already.
std::string free_name(const std::string& wanted, const std::vector<CandidateSpec>& specs);

/// A set of built-in models that tend to be good in different places: a simple one (per district, if a column names
/// districts), an additive one and boosted trees. With no covariates, models of the location alone.
std::vector<CandidateSpec> suggest_models(const Table& table, const Recipe& recipe, const std::string& test_column,
                                          const Dataset& data);

}  // namespace bsps
