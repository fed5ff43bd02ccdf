#pragma once

#include "core/candidates/learner.h"
#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

Categories categories_of(const Column& column, const Rows& training);

/// By row, the position of its category, however that is spelt. One that training lacked is missing, with a warning.
std::vector<double> level_numbers(const Table& table, const Column& column, const std::string& name,
                                  const Categories& categories, const Dataset& data, Notices& warnings);

}  // namespace bsps
