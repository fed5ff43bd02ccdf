#pragma once

#include "core/base/job.h"
#include "core/data/dataset.h"
#include "core/settings/settings.h"

namespace bsps {

/// An attachment's table with its rows lined up with the data's, and sets how many matched.
Table join_table(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data, const Job& job);

struct JoinKeys {
    std::vector<std::string> columns;  ///< Of the attached table.
    std::string own_key;               ///< The pair of columns that share the most IDs. Empty if none shares many.
    std::string key;
};
JoinKeys guess_keys(const Attachment& attachment, const Table& table, const Job& job);

}  // namespace bsps
