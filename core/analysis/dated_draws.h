#pragma once

#include <Eigen/Core>

#include "core/project/run.h"

namespace bsps {

/// Standard normal draws of the independent parts of a dated prediction's error, as FieldPrediction has them.
struct ErrorDraws {
    using Draws = Eigen::Ref<const Eigen::ArrayXf>;
    Draws lasting;
    Draws of_date;
    Draws of_site;
    Draws nugget;
};

/// Adds draws of a row's mean response to `sums`. The site's part and the nugget have `thinning` times their variances.
void add_response_draws(const ModelSpec& model, const FieldPrediction& row, const ErrorDraws& draws, double thinning,
                        Eigen::Ref<Eigen::ArrayXf> sums);
/// The variance of a response about that mean. Zero for a measurement, whose noise is the nugget, and for a chance.
double counting_variance(const Run& run, const Prediction& prediction);

/// A sum of responses, of which the mean is known exactly and the spread from draws.
struct DrawnSum {
    Eigen::ArrayXf draws;
    double mean = 0;
    double counting_variance = 0;

    /// Gives the draws that mean, adds the responses' own noise with `normals`, and sorts them. They stay within what a
    /// sum of `count` responses can be.
    void finish(const Run& run, const Eigen::ArrayXf& normals, double count);
    /// After `finish`.
    std::pair<double, double> interval(double level) const;
    double sd() const;
};

/// Makes draws those of the next date: a share exp(−gap / memory) stays, and `fresh` makes up the variance.
void carry_over(Eigen::Ref<Eigen::ArrayXXf> draws, double gap, double memory, const Eigen::ArrayXXf& fresh);
/// How long the error of a date's field is remembered: that of its pattern between the stations, and on a date without
/// readings the longer of that and its level's.
double error_memory(const Run& run, double date);
/// Each column has the mean 0 and the variance 1 exactly.
Eigen::ArrayXXf normal_draws(Eigen::Index draws, Eigen::Index columns, Random& random);

}  // namespace bsps
