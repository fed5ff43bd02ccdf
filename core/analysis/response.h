#pragma once

#include "core/project/dataset.h"
#include "core/project/settings.h"

namespace bsps {

/// The second stage of preparing a table: the response, its family, and which rows are held out.
/// Fills in the family and the positive label in `settings`, from the training rows alone.
void add_response(const Table& table, Settings& settings, Dataset& data);

/// Reads the response by settings that are already complete, leaving the roles alone.
void read_response(const Table& table, const Settings& settings, Dataset& data);

/// Reads a count's exposure, and skips rows that lack it.
void read_exposure(const Table& table, const Settings& settings, Dataset& data);

/// Throws InputError, saying which, if the training rows are too few, constant or of one class.
void check_training_rows(const Table& table, const Settings& settings, const Dataset& data);

}  // namespace bsps
