#pragma once

#include "core/base/job.h"
#include "core/dates/date_field.h"
#include "core/dates/readings.h"

namespace bsps {

/// Only so many covariates, the first, get a slope on each date and a say in the distance. All are in the trend.
inline constexpr std::size_t most_varying_covariates = 8;

/// What a row's field is added to. A field with no trend is placed so that, unseen, it leaves the link's own mean.
double field_origin(const DateField& field, Family family, double link);

/// Sets the covariance, the trend and the dispersion to their posterior mode, and then finds every row's reading and
/// every date's scale. Both steps are taken twice, since each depends on the other. The likelihood is a composite over
/// patches of near rows, so its cost does not grow with the dates. It takes no seed.
DateField learn_field(const Readings& readings, const Job& job);

}  // namespace bsps
