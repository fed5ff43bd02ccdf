#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// Gives each attached candidate a value at the dated rows where it has none, so that no row is lost to a product's
/// gaps. The first rows that it sees settle the recipe's fillers, from the candidates alone. Throws InputError if a
/// candidate has no value at all there.
void fill_gaps(Recipe& recipe, Dataset& data);

}  // namespace bsps
