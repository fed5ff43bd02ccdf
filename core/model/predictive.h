#pragma once

#include <functional>
#include <memory>

#include "core/base/numeric.h"
#include "core/model/link.h"

namespace bsps {

/// The prediction for one row, on the link scale.
struct Prediction {
    double location = missing;
    double normal_variance = 0;  ///< Uncertainty that is normal, such as that of the weights.
    double noise_variance = 0;   ///< What is the row's own, which may have heavy tails.
    double trials = 0;           ///< Of a binomial row, if they are known.
    double dispersion = 0;       ///< Where that is a parameter of the family.

    double variance() const { return normal_variance + noise_variance; }
};

/// Student noise of `tail` degrees of freedom as a finite mixture of normals: factors on the variance, whose mean is 1.
std::vector<QuadratureNode> noise_mixture(double tail);

/// Turns predictions into distributions in the response's units. As it stands, that of the link's inverse, which for a
/// binary response is the probability; a family overrides what differs. Every function of a missing prediction is
/// missing.
class Predictive {
public:
    /// `tail`: the degrees of freedom of the noise, or 0 for normal noise.
    explicit Predictive(const Link& link, double tail = 0);
    virtual ~Predictive() = default;
    Predictive(const Predictive&) = delete;
    Predictive& operator=(const Predictive&) = delete;

    const Link& link() const { return link_; }
    /// The exponential of a Student variable has no mean, so moments are those under normal noise of the same variance.
    virtual double mean(const Prediction& p) const { return moment(p, 1); }
    virtual double sd(const Prediction& p) const;
    /// The single guess of a candidate that gave this prediction.
    virtual double stated(const Prediction& p) const { return link_.inverse(p.location); }
    /// The gap between possible values. With one, even a prediction of no variance has intervals.
    virtual double step() const { return 0; }
    virtual double cdf(const Prediction& p, double value) const;
    /// The probability of less than this value.
    virtual double below(const Prediction& p, double value) const { return cdf(p, value - step()); }
    virtual double quantile(const Prediction& p, double probability) const;
    /// The central interval that holds this share.
    virtual std::pair<double, double> interval(const Prediction& p, double level) const;
    /// The continuous ranked probability score.
    virtual double crps(const Prediction& p, double observed) const;

protected:
    /// Of order 1 or 2.
    virtual double moment(const Prediction& p, int order) const {
        return link_.moment(p.location, p.variance(), order);
    }
    const std::vector<QuadratureNode>& mixture() const { return mixture_; }
    /// `interval`, for a distribution that is not symmetric on the link scale.
    std::pair<double, double> between_quantiles(const Prediction& p, double level) const {
        return {quantile(p, (1 - level) / 2), quantile(p, (1 + level) / 2)};
    }
    /// `crps` for whole numbers that all but surely lie from `first` to `last`.
    static double crps_of_count(const std::function<double(double)>& at_most, double first, double last,
                                double observed);

private:
    double link_quantile(const Prediction& p, double probability) const;

    const Link& link_;
    std::vector<QuadratureNode> mixture_;
};

}  // namespace bsps
