#pragma once

#include "core/assessment/own_errors.h"
#include "core/assessment/smoothing_basis.h"
#include "core/prediction/results.h"

namespace bsps {

class Smoother;

/// Each candidate's own error and bias over the map, and along the covariates that the weights follow.
///
/// A bias is the smoothed error. A mean squared error is (1 + bias² / σ²) exp(η), where σ² is the variance about the
/// bias, and η is smoothed from the squared errors, as gamma variables with a log link. The candidates' common level of
/// η and the contrasts between them are smoothed apart, each as far as the data ask, so that a place where all models
/// err does not blur the comparison. docs/explanation/accuracy.md states it in full. Immutable, so threads may share
/// it.
class Accuracy {
public:
    /// From this probability on, a candidate is clearly the most accurate: a 95% interval then excludes a tie.
    static constexpr double clear_probability = 0.975;

    Accuracy(const OwnErrors& errors, const Job& job);

    /// Gives the results their `own_error`, `own_bias`, `most_accurate` and `most_accurate_probability`.
    void fill(const Dataset& data, Results& results, const Job& job = {}) const;

private:
    /// One of the orthonormal combinations of the candidates' biases, or of their η, whose residuals are uncorrelated.
    struct Component {
        std::vector<double> loadings;  ///< By candidate.
        std::vector<double> coefficients;
        std::vector<double> covariance;
        std::vector<double> robust_covariance;  ///< Empty for a bias.
        double detail = 0;                      ///< The variance of what is finer than the knots.
    };
    /// What is known at one place.
    struct Local {
        SmoothingBasis::Row terms;
        // By candidate.
        std::vector<double> biases;
        std::vector<double> logs;    ///< Of the mean squared error.
        std::vector<double> slopes;  ///< Of that, by the bias.
        // By component.
        std::vector<double> bias_variances;
        std::vector<double> variances;
    };

    Accuracy(const OwnErrors& errors, const Rows& rows, const Job& job);
    void smooth_biases(const Smoother& smoother, const OwnErrors& errors, const Rows& rows);
    void smooth_squares(const Smoother& smoother, const OwnErrors& errors, const Rows& rows, const Job& job);
    /// Gives the `logs` their first factor alone.
    void find_biases(const Dataset& data, std::size_t row, Local& local) const;
    double probability_of(std::size_t best, Local& local) const;

    SmoothingBasis basis_;
    bool is_fair_;
    std::vector<Component> components_;  ///< Of η. The first is its level.
    std::vector<Component> biases_;
    std::vector<double> scatters_;  ///< σ², by candidate.
};

}  // namespace bsps
