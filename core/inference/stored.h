#pragma once

#include "core/base/archive.h"
#include "core/inference/posterior.h"

/// How the engines' types lie in a project file. Field names are part of the format.
namespace bsps {

void describe(Archive& archive, Forecasts& forecasts);
void describe(Archive& archive, Prior& prior);
void describe(Archive& archive, ModelSpec& model);
void describe(Archive& archive, ChainRecord& chain);
/// On loading, throws InputError unless the arrays' sizes agree with each other.
void describe(Archive& archive, Posterior& posterior);

}  // namespace bsps
