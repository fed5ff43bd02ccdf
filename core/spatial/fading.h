#pragma once

#include <span>

namespace bsps {

/// A map kriged from the nearest sites jumps wherever one gives way to another. So the farther ones get a noise that
/// grows without bound towards the farthest, which then has no weight to lose (Gribov and Krivoruchko, 2004).
/// `squared_distances` rise, and the noise is a share of the field's variance.
void fade(std::span<const double> squared_distances, std::span<double> fading);

}  // namespace bsps
