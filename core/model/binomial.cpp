#include <boost/math/special_functions/beta.hpp>

#include "core/model/boost_policy.h"
#include "core/model/logistic.h"

namespace bsps {
namespace {

/// A share times its trials is a whole number but for rounding.
constexpr double rounding = 1e-6;

/// The share of successes in a row's trials, whose logit is normal. With no trials, the underlying proportion.
class Shares final : public Predictive {
public:
    Shares() : Predictive(logit_link()) {}

    double sd(const Prediction& p) const override {
        const double sampling = p.trials > 0 ? (mean(p) - link().moment(p.location, p.variance(), 2)) / p.trials : 0;
        return std::sqrt(square(Predictive::sd(p)) + sampling);
    }

    double cdf(const Prediction& p, double value) const override {
        return p.trials > 0 ? at_most(p, std::floor(value * p.trials + rounding)) : Predictive::cdf(p, value);
    }
    double below(const Prediction& p, double value) const override {
        return p.trials > 0 ? at_most(p, std::ceil(value * p.trials - rounding) - 1) : Predictive::cdf(p, value);
    }

    double quantile(const Prediction& p, double probability) const override {
        if (!(p.trials > 0) || std::isnan(p.location)) return Predictive::quantile(p, probability);
        double low = -1;
        double high = p.trials;
        while (high - low > 1) {
            const double middle = std::floor((low + high) / 2);
            (at_most(p, middle) < probability ? low : high) = middle;
        }
        return high / p.trials;
    }
    std::pair<double, double> interval(const Prediction& p, double level) const override {
        return between_quantiles(p, level);
    }

    double crps(const Prediction& p, double observed) const override {
        if (!(p.trials > 0) || std::isnan(p.location + observed)) return Predictive::crps(p, observed);
        return crps_of_count([&](double count) { return at_most(p, count); }, std::round(quantile(p, 1e-4) * p.trials),
                             std::round(quantile(p, 1 - 1e-4) * p.trials), std::round(observed * p.trials)) /
               p.trials;
    }

private:
    static double at_most(const Prediction& p, double count) {
        if (std::isnan(p.location + count)) return missing;
        if (count < 0 || count >= p.trials) return count < 0 ? 0 : 1;
        // There are at most k successes if the proportion is below a beta(k + 1, n - k) variable. Where the logit of
        // that is much the narrower of the two, the quadrature below would see a step, and it is as good as normal.
        const double own_variance = 1 / (count + 0.5) + 1 / (p.trials - count - 0.5);
        if (own_variance < 0.1 && 4 * own_variance < p.variance())
            return normal_cdf((logit((count + 0.5) / p.trials) - p.location) / std::sqrt(own_variance + p.variance()));
        double sum = 0;
        for (const QuadratureNode& node : normal_quadrature()) {
            if (node.weight > 1e-8)
                sum += node.weight * boost::math::ibeta(p.trials - count, count + 1,
                                                        logistic(-p.location - std::sqrt(p.variance()) * node.position),
                                                        DoublePrecision());
        }
        return sum;
    }
};

const Link& share_link() {
    static const Link link = [] {
        Link result = logit_link();
        result.response_caption = "proportion {}";
        return result;
    }();
    return link;
}

/// Successes out of trials. Each row's logit has a normal effect of its own, since rows differ by more than chance.
class Binomial final : public LogisticFamily {
public:
    Binomial()
        : LogisticFamily({.name = "binomial",
                          .label = "Successes out of trials",
                          .link = share_link(),
                          .dispersion_role = DispersionRole::link_effect,
                          .trials = true,

                          .intercept_sd = 1,
                          .boosting = "binary:logistic",
                          .noise_name = "extra_variance",
                          .distribution = "Successes are binomial. Their logit is the link plus a normal effect for "
                                          "each row, whose variance is the dispersion.",
                          .observed_axis = "Observed proportion"}) {}

    const char* fault(double response) const override {
        return response < 0 || std::floor(response) < response
                   ? "{}: {} is not a number of successes. Give the count, and not a share or a percentage."
                   : nullptr;
    }

    std::shared_ptr<const Predictive> predictive(const Link&, double) const override {
        return std::make_shared<Shares>();
    }

    double deviance(double response, double at) const override {
        const auto term = [](double share) { return share > 0 ? share * std::log(share) : 0; };
        return 2 * (loss(response, at).value + term(response) + term(1 - response));
    }
};

}  // namespace

Family families::binomial() {
    static const Binomial model;
    return Family(model);
}

}  // namespace bsps
