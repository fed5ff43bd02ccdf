#pragma once

#include <functional>

#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// Marks the rows to hold out, in place of those that the settings ask for.
using HoldOut = std::function<void(Dataset&)>;

/// The second stage of preparing a table: the response, its family, the study area, and which rows are held out.
/// Fills in the family and the positive label in `recipe`, from the training rows alone.
void add_response(const Table& table, const Settings& settings, Recipe& recipe, Dataset& data,
                  const HoldOut& instead = {});

/// Reads the response, if the table has it, with its trials; and the exposure and the date, without which a row is
/// skipped. With `training_only`, other rows may have responses that the family cannot.
void read_response(const Table& table, const Recipe& recipe, Dataset& data, bool training_only = false);

/// Throws InputError, saying which, if the training rows are too few, constant or of one class.
void check_training_rows(const Table& table, const Recipe& recipe, const Dataset& data);

}  // namespace bsps
