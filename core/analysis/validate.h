#pragma once

#include "core/project/project.h"

namespace bsps {

/// The fold of each row in one repeat; `plan.folds` for rows that have no response or cannot be used.
std::vector<std::size_t> assign_folds(const Dataset& data, const ValidationPlan& plan, std::uint64_t seed,
                                      std::size_t repeat, const Table& table = {}, const Settings& settings = {});

/// Holds out each fold in turn, refitting the built-in candidates and the synthesis without it. Any rows that the
/// settings hold out take part like the others. Folds run in parallel.
///
/// On a stop request, returns the folds that are finished. Those of `earlier` are kept if it is of the same analysis.
Validation validate(const std::shared_ptr<const Table>& table, const Settings& settings, const ValidationPlan& plan,
                    const Job& job = {}, const Validation* earlier = nullptr);

}  // namespace bsps
