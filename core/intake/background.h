#pragma once

#include "core/base/job.h"
#include "core/settings/settings.h"

namespace bsps {

inline constexpr std::size_t usual_background = 10'000;

/// Whether the settings call for background points that they do not number: the response is presence-only, the table
/// has none, and there is an area to draw them from.
bool lacks_background(const Table& table, const Settings& settings);

/// The one word, such as a species' name, that a column has in all the file's own rows, which are then all records.
/// Empty if it has any other value, or a word for yes or no.
std::string name_of_records(const Table& table, const Column& response);

/// The table with `settings.background` points in place of any that were drawn before. They lie evenly over the
/// boundary, where every attached raster has a value, and do not depend on the seed. Their response is 0. If the table
/// has no such column, it gets one that is 1 for its own rows. Throws InputError if there is nowhere to draw from.
Table with_background(const Table& table, const Settings& settings, const Job& job = {});

}  // namespace bsps
