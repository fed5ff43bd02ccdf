#pragma once

#include "core/io/table.h"

namespace bsps {

/// Gives a table the geometry that one of its columns holds as WKT or, if no columns are named as coordinates, as
/// GeoJSON, hexadecimal WKB or a pair of numbers.
void add_text_geometry(Table& table);

}  // namespace bsps
