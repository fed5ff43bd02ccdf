#pragma once

#include <memory>

#include "core/data/dataset.h"

namespace bsps {

class Kriger;
class LocalPosterior;

/// A new place has random effects as often as the training rows' places had, and they are not known. In scaled units.
double unknown_site_variance(const LocalPosterior& local, const RowForecasts& row);

/// How a row's response scatters about its link under a fit: the one place where a prediction gets its noise. The
/// functions are virtual for core/project/legacy alone.
class RowNoise {
public:
    RowNoise() = default;
    virtual ~RowNoise() = default;
    RowNoise(const RowNoise&) = delete;
    RowNoise& operator=(const RowNoise&) = delete;

    /// Adds the row's own variance and dispersion to the prediction of its link. `row` is in scaled units.
    virtual void add_to(Prediction& prediction, const LocalPosterior& local, const RowForecasts& row) const;
    /// The power to which the fit raised a training row's likelihood, if that had this prediction's variance.
    virtual double row_power(const Prediction& prediction, const LocalPosterior& local) const;
    /// The variance of the sum of this many rows' noise at one place, over that of as many independent rows.
    virtual double design_effect(double rows, const Prediction& prediction, const LocalPosterior& local,
                                 const RowForecasts& row) const;
    /// With this much more variance on the link scale.
    virtual Prediction widened(Prediction prediction, double variance) const;
    virtual std::shared_ptr<const Predictive> predictive(const Kriger& kriger, const Dataset& training) const;
};

}  // namespace bsps
