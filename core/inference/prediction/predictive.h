#pragma once

#include <cstdint>
#include <vector>

#include "core/base/numeric.h"

namespace bsps {

/// How a value on the link scale becomes one in the response's units.
enum class Link : std::uint8_t { identity, log, logit, count };

/// The prediction for one row, on the link scale.
struct Prediction {
    double location = missing;
    double normal_variance = 0;  ///< Uncertainty that is normal, such as that of the weights.
    double noise_variance = 0;   ///< The candidates' variance and the noise, which may have heavy tails.
};

/// Turns predictions into distributions in the response's units. For a binary response, the distribution is that of
/// the probability. Every function of a missing prediction is missing.
class Predictive {
public:
    /// `tail`: the degrees of freedom of the noise, or 0 for normal noise. `dispersion`: 1 / size of a count.
    explicit Predictive(Link link = Link::identity, double tail = 0, double dispersion = 0);

    Link link() const { return link_; }
    /// The inverse link alone.
    double to_response(double value) const;
    double mean(const Prediction& p) const;
    double sd(const Prediction& p) const;
    double cdf(const Prediction& p, double value) const;
    double quantile(const Prediction& p, double probability) const;
    /// The central interval that holds this share.
    std::pair<double, double> interval(const Prediction& p, double level) const;
    /// The continuous ranked probability score.
    double crps(const Prediction& p, double observed) const;

private:
    double link_cdf(const Prediction& p, double value) const;
    double link_quantile(const Prediction& p, double probability) const;
    double moment(const Prediction& p, int order) const;
    double count_cdf(const Prediction& p, double value) const;
    double count_quantile(const Prediction& p, double probability) const;
    double summed_crps(const Prediction& p, double observed) const;

    Link link_;
    double dispersion_;
    /// Student noise as a finite mixture of normals: factors on the variance, whose mean is 1.
    std::vector<QuadratureNode> mixture_;
};

}  // namespace bsps
