#pragma once

#include "core/project/dataset.h"
#include "core/project/settings.h"

namespace bsps {

/// The second stage of preparing a table: the response, its family, and which rows are held out.
/// Fills in the family and the positive label in `recipe`, from the training rows alone.
void add_response(const Table& table, const Settings& settings, Recipe& recipe, Dataset& data);

/// Reads the response, if the table has it, and a count's exposure, without which a row is skipped.
void read_response(const Table& table, const Recipe& recipe, Dataset& data);

/// Throws InputError, saying which, if the training rows are too few, constant or of one class.
void check_training_rows(const Table& table, const Recipe& recipe, const Dataset& data);

}  // namespace bsps
