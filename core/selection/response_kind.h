#pragma once

#include <string>

#include "core/data/dataset.h"

/// What a numeric response's name, units and training values say that it is.
namespace bsps {

/// Throws InputError if it holds directions or the codes of classes, whose averages mean nothing.
void refuse_unless_quantity(const std::string& name, const std::string& units, const std::vector<double>& values);

bool is_percentage(const std::string& name, const std::string& units, const std::vector<double>& values);

}  // namespace bsps
