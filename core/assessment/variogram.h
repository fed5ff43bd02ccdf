#pragma once

#include <vector>

#include "core/assessment/curves.h"
#include "core/assessment/verdicts.h"
#include "core/data/dataset.h"
#include "core/model/kernel_kind.h"

namespace bsps {

/// Half the mean squared difference between pairs of values, by their distance (Matheron, 1962).
struct Variogram {
    Curve points;               ///< The mean distance and that semivariance, in each class of distance that has pairs.
    std::vector<double> pairs;  ///< In each of those.

    /// In 15 classes up to `farthest`. Pairs lie within one of the `groups`, if there are any. Of very many, it takes a
    /// sample.
    static Variogram of(const std::vector<Point>& places, const std::vector<double>& values,
                        const std::vector<double>& groups, double farthest);
};

/// nugget + sill × (1 − correlation).
struct VariogramModel {
    Kernel kernel = Kernel::exponential;
    double nugget = missing;
    double sill = missing;
    double range = missing;

    /// By least squares, with gstat's weights: the pairs over the squared distance. Missing with under four classes.
    static VariogramModel fitted_to(const Variogram& variogram, Kernel kernel);
    double at(double distance) const;
    /// Where the correlation has fallen to 0.05.
    double practical_range() const;
};

/// Those of a fit, on the scale on which its response is modelled, and per unit of any exposure.
struct Variograms {
    Variogram of_data;     ///< Of the training rows.
    Variogram of_errors;   ///< Of the rows that the fit is judged on.
    VariogramModel model;  ///< Of the data.

    /// `dates` are by row, or empty if rows of all dates may be paired.
    static Variograms of(const Dataset& data, const Trial& trial, const std::vector<double>& dates, Kernel kernel);
};

}  // namespace bsps
