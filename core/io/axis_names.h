#pragma once

#include <string>
#include <utility>

#include "core/io/table.h"

namespace bsps {

enum class Axis : std::uint8_t { none, longitude, latitude, east, north };

/// What a column's whole name says that it holds, such as Longitude, X_UTM or "Easting (m)".
Axis axis_of(std::string_view name);
/// Whether it counts degrees to the west or south, as "Longitude (°W)" does.
bool names_negative_side(std::string_view name);

/// The geometry's columns, else a pair with such names, else one such as GPS_Lat and GPS_Long. Empty names if there is
/// none.
std::pair<std::string, std::string> detect_coordinates(const Table& table);

/// Whether the names of two columns say that they hold degrees, as lon and lat or X_WGS84 and Y_WGS84 do.
bool names_degrees(const Table& table, const std::string& x, const std::string& y);

}  // namespace bsps
