#pragma once

#include "core/data/dataset.h"
#include "core/io/raster/raster_reader.h"
#include "core/settings/settings.h"

namespace bsps {

/// Reads an attachment's file and lines it up with the data's rows, unless its values are up to date already.
/// `data` need only have places. Throws InputError if no row matches, or if a table repeats an ID with other values.
void attach(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data, const Job& job = {});

/// A candidate's file is read whole, and a covariate's for its one band.
void attach_covariate(Attachment& covariate, const Table& table, const Recipe& recipe, const Dataset& data,
                      const Job& job = {});

/// The band, from 0, that a covariate asks for, else the one that bears its name, else the first, with a warning if
/// there are others. Throws InputError if the raster lacks one that is asked for.
std::size_t covariate_band(const Attachment& covariate, const RasterSource& raster, Notices& warnings);

/// Fills in which columns of `source` a candidate reads, where the user has not said, and expands a PREFIX* of draws.
/// A raster's bands are known by their descriptions; see band_roles.h.
void choose_columns(CandidateSpec& spec, const Table& source);

}  // namespace bsps
