#pragma once

#include "core/dates/timeline.h"
#include "core/model/observations.h"

namespace bsps {

/// What a field learns from: the rows of a timeline, in the synthesis's scaled units.
struct Readings {
    const Timeline& timeline;
    const Observations& data;   ///< Its candidates and places are not used.
    std::vector<double> links;  ///< What the field is added to, with any exposure.
    std::vector<float>
        covariates;         ///< Standardised, row after row. With any, the field has a trend and a lasting part.
    double dispersion = 0;  ///< A first guess at the family's.
    double tail = 0;        ///< The degrees of freedom of a measurement's noise, or 0 if it is normal.

    std::size_t width() const { return covariates.size() / timeline.rows(); }
    Censored limit(std::size_t row) const { return data.censored.empty() ? Censored() : data.censored[row]; }
    double error_variance(std::size_t row) const { return data.error_variance.empty() ? 0 : data.error_variance[row]; }
    /// Whether the response is itself a reading of the field.
    bool is_measured(std::size_t row) const {
        return data.family->dispersion_role == DispersionRole::noise && limit(row).side == 0;
    }
};

}  // namespace bsps
