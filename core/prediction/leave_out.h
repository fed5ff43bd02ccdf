#pragma once

#include <span>
#include <vector>

#include "core/model/family.h"
#include "core/prediction/local_posterior.h"

namespace bsps {

/// A training row's response, on the scale on which it is modelled.
struct LeftOutRow {
    double response;
    double weight = 1;  ///< The trials that it stands for.
    double power = 1;   ///< See RowNoise::row_power.
};

/// What a fit would have predicted for a training row's link without that row's response, from the one fit that had it.
///
/// The posterior of the row's link is taken as normal, with mean m and variance v. If the row's log-likelihood has the
/// mean slope g and curvature -W under it, then without the row the variance is v / (1 - v W), and the mean m less g
/// times that. This is exact for normal noise. If the link leaves out a part of variance `own` that is the site's
/// alone, that part counts as noise.
Prediction leave_out(Prediction fitted, double own, const LeftOutRow& left, const ModelSpec& model, double tail);

/// Finds the m and v of leave_out for the training rows of a fit. Immutable, so threads may share it.
class FittedLinks {
public:
    /// `places` are those of all training rows. The kriger must outlive this.
    FittedLinks(const Kriger& kriger, std::vector<Point> places);

    struct Link {
        Prediction fitted;
        double own = 0;
    };
    /// For a row at `place`, where `local` stands and predicts the link as `fitted` from the candidates' forecasts.
    Link at(const Point& place, const LocalPosterior& local, const RowForecasts& row, const Prediction& fitted) const;

private:
    void krige_intercept(const Point& place, Link& link, Floats& deviations) const;
    double steady_variance(const Floats& deviations) const;

    const Posterior& posterior_;
    const Hyper& mean_hyper_;
    std::vector<Point> places_;  ///< Sorted.
    PointIndex index_;
    RangeGrid range_;           ///< The one that stands for all of the intercept's.
    Floats level_deviations_;   ///< The intercept's, by kept draw.
    std::vector<float> basis_;  ///< Orthonormal columns, each with an entry for every kept draw.
};

}  // namespace bsps
