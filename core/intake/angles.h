#pragma once

#include "core/io/table.h"

namespace bsps {

/// A column of coordinates: numbers or written angles, with the minutes, seconds and hemispheres that columns beside it
/// hold. Throws InputError at a cell that is neither.
std::vector<double> read_coordinates(const Table& table, const std::string& name, Notices& warnings);

}  // namespace bsps
