#pragma once

#include "core/io/raster_reader.h"
#include "core/project/dataset.h"
#include "core/project/settings.h"

namespace bsps {

/// Reads an attachment's file and lines it up with the data's rows, unless its values are up to date already.
/// `data` need only have places. Throws InputError if no row matches, or if a table repeats an ID with other values.
void attach(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data, const Job& job = {});

/// A raster's bands under some points, as a table with the columns band1, band2, ...
Table sample_table(const RasterSource& raster, const std::string& path, std::span<const double> x,
                   std::span<const double> y, const Job& job = {});

/// Fills in which columns of `source` a candidate reads, where the user has not said, and expands a PREFIX* of draws.
/// A raster's first band is the mean and its second the variance, or the sd if its name says so.
void choose_columns(CandidateSpec& spec, const Table& source);

}  // namespace bsps
