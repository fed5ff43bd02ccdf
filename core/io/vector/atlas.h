#pragma once

#include <cstdint>
#include <vector>

#include "core/io/vector/shapes.h"

/// The coasts, lakes, borders and rivers that come with the program. scripts/atlas makes them, and gives their format.
namespace bsps {

/// Lines are generalised by about 90 m, 550 m and 4.5 km.
enum class Detail : std::uint8_t { fine, medium, coarse };

/// What lies in one square of longitude and latitude. Rings are closed along its edges.
struct AtlasTile {
    Extent degrees;
    std::vector<Path> shores;  ///< Of the sea and of large lakes. Land lies within an odd number of them.
    std::vector<Path> lakes;   ///< The smaller ones, and their islands.
    std::vector<Path> countries;
    std::vector<Path> provinces;
    std::vector<Path> rivers;
};

/// A program that only links the library has none.
bool has_atlas();

/// The tiles that overlap `degrees`, whose longitudes may pass 180. Throws InputError if there is no atlas.
std::vector<AtlasTile> read_atlas(Detail detail, const Extent& degrees);

/// Google's encoded polyline: each number is a step from the point before, in groups of five bits. Throws InputError.
Path decode_polyline(std::string_view letters, double added_longitude);

}  // namespace bsps
