#include "core/model/additive.h"
#include "core/model/noise.h"

namespace bsps {
namespace {

/// E|X| for X ~ N(centre, variance).
double mean_absolute(double centre, double variance) {
    if (variance <= 0) return std::abs(centre);
    const double sd = std::sqrt(variance);
    return 2 * sd * normal_density(centre / sd) + centre * (2 * normal_cdf(centre / sd) - 1);
}

/// On the identity link, where the scores have closed forms.
class Plain final : public Predictive {
public:
    using Predictive::Predictive;

    double sd(const Prediction& p) const override { return std::isnan(p.location) ? missing : std::sqrt(p.variance()); }

    /// E|X - observed| - E|X - X'| / 2, over the components of the mixture.
    double crps(const Prediction& p, double observed) const override {
        double score = 0;
        for (const QuadratureNode& a : mixture()) {
            const double variance = p.normal_variance + a.position * p.noise_variance;
            score += a.weight * mean_absolute(observed - p.location, variance);
            for (const QuadratureNode& b : mixture()) {
                score -=
                    a.weight * b.weight *
                    std::sqrt((variance + p.normal_variance + b.position * p.noise_variance) / (2 * std::numbers::pi));
            }
        }
        return score;
    }
};

/// A candidate for a logged response stated its mean, which it takes the variance to give back.
class Logged final : public Predictive {
public:
    using Predictive::Predictive;
    double stated(const Prediction& p) const override { return mean(p); }
};

/// A measurement: the link plus the noise of noise.h.
class Gaussian final : public AdditiveFamily {
public:
    Gaussian()
        : AdditiveFamily({.name = "gaussian",
                          .label = "A measurement",
                          .link = identity_link(),
                          .additive = true,
                          .loggable = true,
                          .published = true,
                          .boosting = "reg:squarederror"}) {}

    void add_priors(PriorSet set, Noise noise, Priors& priors) const override { add_noise_priors(set, noise, priors); }

    Working augment(double response, double, const Hyper& hyper, Random&) const override {
        return {1 / hyper.noise(), response * (1 / hyper.noise())};
    }

    std::shared_ptr<const Predictive> predictive(const Link& on, double tail, double) const override {
        if (&on == &link) return std::make_shared<Plain>(on, tail);
        return std::make_shared<Logged>(on, tail);
    }
};

}  // namespace

Family families::gaussian() {
    static const Gaussian model;
    return Family(model);
}

}  // namespace bsps
