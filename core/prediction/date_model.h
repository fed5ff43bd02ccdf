#pragma once

#include "core/data/dataset.h"
#include "core/dates/date_field.h"
#include "core/prediction/local_posterior.h"

namespace bsps {

/// What dated rows add to a synthesis: two fields, fitted after it. docs/explanation/dates.md states them in full.
///
/// The synthesis's weights are the best that there are without the day's readings. Beside those readings the
/// candidates' fine detail is worth less, and a new place has no station's bias to go by. So a field is fitted for each
/// of the two cases.
struct DateModel {
    /// How a covariate is standardised, and the range within which it is held.
    struct Covariate {
        std::size_t term;  ///< Of the dataset. Unused for the first, which is the weighted candidates.
        Scaling scaling;
        double low;
        double high;

        /// A missing value counts as the mean.
        float standardised(double value) const {
            return std::isnan(value) ? 0 : (std::clamp(value, low, high) - scaling.centre) / scaling.scale;
        }
    };

    std::vector<std::size_t> rows;  ///< The training rows, in the order of their dates.
    double blend_shift = 0;         ///< Gives LocalPosterior::blend the mean of the synthesis's link.
    std::vector<Covariate> covariates;
    /// For places between the stations, on dates that have readings. It is added to the weighted candidates, and takes
    /// the place of the intercept and the site effects.
    DateField between;
    /// For the stations themselves, and for dates without readings. It is added to the synthesis's whole link.
    DateField carried;
    /// By which a measurement's residuals fall short of its noise, since the synthesis was fitted to them.
    double fitted_variance = 0;

    /// Null if the training rows have fewer than two dates, or the model is the published one.
    static std::shared_ptr<const DateModel> fit(const Kriger& kriger, const Dataset& data, const Job& job);

    /// Whether its sizes and rows agree with each other and with the dataset's.
    bool fits(const Dataset& data) const;
};

/// A link as the likelihood and the fields see it: scaled if the response is.
double scaled_link(const ModelSpec& model, double link);
/// The same for LocalPosterior::blend, plus the shift.
double scaled_blend(const ModelSpec& model, double shifted_blend);

}  // namespace bsps
