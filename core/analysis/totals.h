#pragma once

#include "core/analysis/cells.h"

namespace bsps {

/// The total or the mean over a range's dates at each of some places, with its interval from draws that are joint over
/// the dates. `on_date` gives the same places on one date. A place that is skipped on any date has no total. The
/// results have no `predictions`, and the candidates are summed too. Memory does not grow with the dates.
Cells sum_over_dates(const Run& run, const DateRange& range, const std::function<Cells(double)>& on_date,
                     std::optional<double> threshold, const Job& job);

}  // namespace bsps
