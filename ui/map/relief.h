#pragma once

#include "ui/map/tiles.h"

namespace bsps::ui {

/// Light and shadow on the slopes of an elevation raster, clear where the ground is flat. The light is from the upper
/// left, and heights are stretched to suit the terrain. Throws InputError if it cannot be read or lies elsewhere.
Picture shaded_relief(const std::string& path, const MapSpace& space, const Job& job);

}  // namespace bsps::ui
