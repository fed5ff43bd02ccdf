#pragma once

#include "core/cartography/map_space.h"
#include "core/io/vector/atlas.h"

namespace bsps {

// The atlas is generalised, and would mislead on a map that is fewer metres across than these.
inline constexpr double narrowest_with_coast = 8'000;
inline constexpr double narrowest_with_rivers = 30'000;
inline constexpr double narrowest_with_borders = 100'000;

/// The atlas around a map, in its coordinates, and in the detail that suits its extent.
struct Ground {
    Path edge;               ///< Within it, all that is not land is water. Empty if the map has no coast.
    std::vector<Path> land;  ///< Rings, by the even-odd rule. They hold the small lakes.
    std::vector<Path> lakes;
    std::vector<Path> coasts;  ///< The edge of the land as lines, without the cuts between the atlas's tiles.
    std::vector<Path> countries;
    std::vector<Path> provinces;  ///< Empty where they would crowd the map.
    std::vector<Path> rivers;
    Detail detail = Detail::fine;

    /// Over `extent`. It is empty on a plane, on a narrow map, and where the projection tears within that extent.
    /// Throws InputError if there is no atlas.
    static Ground of(const MapSpace& space, const Extent& extent);
    static Detail detail_for(const MapSpace& space);
};

}  // namespace bsps
