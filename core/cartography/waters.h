#pragma once

#include "core/cartography/places.h"

namespace bsps {

/// The seas and great lakes that take up much of a map, each at its most open water there, the widest first.
std::vector<Place> named_waters(const MapSpace& space, const Ground& ground);

}  // namespace bsps
