#pragma once

#include "core/intake/prepare.h"
#include "core/io/files.h"

namespace bsps {

/// The folds on which a fit would cross-fit a built-in regression, so that users can do the same with their own models.
struct RowFolds {
    Dataset data;
    std::size_t count = 0;
    std::vector<double> folds;  ///< By row, from 1. Missing unless it is a training row.

    static RowFolds of(const Table& table, const Settings& asked, const Job& job = {});

    /// What a model should learn at a row: the response, or its rate, share or class. It is missing unless that is a
    /// training row, so that no other response can get into a model.
    double target(std::size_t row) const;
    /// That of the targets, as a candidate's source names it.
    std::string scale() const;
};

/// Returns the warnings.
Notices export_folds(const RowFolds& folds, const StagedFile& file, const Job& job = {});

}  // namespace bsps
