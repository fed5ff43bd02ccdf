#pragma once

#include <vector>

#include "core/assessment/verdicts.h"
#include "core/base/decision.h"
#include "core/prediction/results.h"

namespace bsps {

/// What a fit's test can say about other places.
struct TestReach {
    double distance = missing;   ///< From the training rows, which all but a fortieth of the tested rows lie within.
    double variance_factor = 1;  ///< Their squared errors over their predicted variances, drawn towards 1.
    double log_tail = infinity;  ///< How far the upper tail of a logged response reaches.

    static TestReach of(const Trial& trial, const Dataset& data);
};

/// The error to expect over the map, as opposed to at the samples.
struct MapError {
    double rmse = missing;
    bool over_rows = false;  ///< The map is the rows without a response, and not cells.
    std::size_t places = 0;
    double tested = missing;  ///< The share of the map that is no farther from the data than the test reached.

    /// For these rows of `map`, which `results` predict.
    static MapError of(const Dataset& map, const std::vector<std::size_t>& rows, const Results& results,
                       const Kriger& kriger, const TestReach& reach);
    /// Whether the test reached enough of the map to speak for it.
    bool is_tested() const;
    Decision decision() const;
};

}  // namespace bsps
