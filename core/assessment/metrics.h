#pragma once

#include <span>
#include <vector>

#include "core/base/names.h"
#include "core/model/family.h"
#include "core/model/predictive.h"

namespace bsps {

struct Scores {
    std::vector<double> values = std::vector<double>(Names<Metric>::list.size(), missing);

    double& operator[](Metric metric) { return values.at(static_cast<std::size_t>(metric)); }
    double operator[](Metric metric) const { return values.at(static_cast<std::size_t>(metric)); }
};

/// One forecaster's predictions of some rows.
struct Forecaster {
    std::shared_ptr<const Predictive> predictive;
    std::vector<Prediction> predictions;
    std::vector<double> points;  ///< The single best guess, in the response's units.

    /// One whose guesses are the means.
    static Forecaster of(std::shared_ptr<const Predictive> predictive, std::vector<Prediction> predictions);
    /// False for a candidate with no variance, which then has no intervals.
    bool has_spread() const;
    /// The level of the narrowest central interval that holds a value at one row.
    double level_to_hold(std::size_t row, double value) const;
};

Scores score(const Forecaster& forecaster, std::span<const double> observed, Family family, double level);

struct Difference {
    double value = missing;
    double standard_error = missing;
};
/// Terms, one a row, whose mean is the first's score less the second's and whose scatter gives its error. The metric is
/// a squared error or AUC, for which they are DeLong's.
std::vector<double> score_gaps(const Forecaster& first, const Forecaster& second, std::span<const double> observed,
                               Metric metric);

/// Ties count half. Missing if only one class is present.
double auc(std::span<const double> points, std::span<const double> observed);

/// The continuous Boyce index (Hirzel et al., 2006): the rank correlation between the prediction and the ratio of
/// records to background points, over 101 windows that are each a tenth of the predictions' range. Missing if one side
/// is absent.
double boyce_index(std::span<const double> points, std::span<const double> observed);

}  // namespace bsps
