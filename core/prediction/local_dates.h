#pragma once

#include "core/prediction/date_model.h"

namespace bsps {

/// The prediction of a dated row on the scale of its field, in the link's units and with any exposure. The variances
/// are independent, and are those of FieldEstimate.
struct FieldPrediction {
    double location = missing;
    float lasting = 0;
    float of_date = 0;
    float of_site = 0;
    float nugget = 0;
    float dispersion = 0;
    bool between = false;  ///< Which field of the DateModel it is from.

    Prediction whole() const { return {location, lasting + of_date, of_site + nugget, 0, dispersion}; }
};

/// Predicts dated rows one at a time. Use one per thread.
class LocalDates {
public:
    /// Both must outlive this.
    LocalDates(const DateModel& model, const Timeline& timeline);

    /// `local` stands at the row's place. With `as_new_place`, a station is predicted from the other stations alone.
    /// A row without a date is predicted for one that lies far from all others.
    FieldPrediction predict(const LocalPosterior& local, const RowForecasts& forecasts, const Dataset& data,
                            std::size_t row, bool as_new_place = false);
    /// Whether the row lies beyond the range within which a covariate is held.
    bool is_unlike_training(const Dataset& data, std::size_t row) const;

private:
    const DateModel& model_;
    const Timeline& timeline_;
    LocalField between_;
    LocalField carried_;
    std::vector<float> covariates_;
};

}  // namespace bsps
