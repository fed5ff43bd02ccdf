#pragma once

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// The polygons of the settings' boundary, or null if they have none. `crs` is that of the data.
std::shared_ptr<const Shapes> read_outline(const Settings& settings, const Crs& crs);

/// Where the rows lie in another system, but for those that were left out as outlying.
Extent extent_in(const Crs& crs, const Dataset& data);

/// Puts any boundary into `recipe`, and a sample of its cells into `data`. Throws InputError if it encloses nothing.
void add_study_area(const Settings& settings, Recipe& recipe, Dataset& data);

}  // namespace bsps
