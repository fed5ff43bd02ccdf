#pragma once

#include <memory>

#include "core/base/archive.h"
#include "core/inference/posterior.h"
#include "core/prediction/row_noise.h"

namespace bsps::legacy {

/// Saves or restores the noise of a run that the default model of release 1 or 2 made. `noise` is null for any other
/// run. On loading, throws InputError unless it fits the posterior.
void describe_noise(Archive& archive, const Posterior& posterior, std::shared_ptr<const RowNoise>& noise);

}  // namespace bsps::legacy
