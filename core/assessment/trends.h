#pragma once

#include "core/assessment/own_errors.h"
#include "core/prediction/results.h"

namespace bsps {

/// The candidates' errors and weights along one covariate, from the rows themselves and with no smoothing.
struct Trend {
    /// Some rows: a range of a number, a category or a month.
    struct Step {
        double from = -infinity;  ///< A category's position or a month from 0 has the same value in both.
        double below = infinity;
        std::vector<double> errors;   ///< Each candidate's root mean squared error.
        std::vector<double> weights;  ///< And its mean weight.
    };
    /// Steps that follow each other, over which one candidate is clearly the most accurate.
    struct Lead {
        Rows steps;
        std::size_t candidate = 0;
    };

    std::string name;
    CovariateKind kind = CovariateKind::number;
    std::vector<std::string> categories;
    bool holds_dates = false;
    std::vector<Step> steps;
    std::vector<Lead> leads;  ///< The longest first.

    /// Here the values of a season are months from 0. It has no steps if the rows do not fill two.
    static Trend of(const WeightCovariate& covariate, const OwnErrors& errors, const Results& results);

    /// Whether different candidates lead.
    bool changes_lead() const;
};

}  // namespace bsps
