#include <array>

#include "core/model/additive.h"
#include "core/model/observations.h"
#include "core/model/tweedie.h"

namespace bsps {
namespace {

/// The Tweedie distribution that has the prediction's mean and variance.
class Amounts final : public Predictive {
public:
    Amounts() : Predictive(identity_link()) {}

    double mean(const Prediction& p) const override { return std::max(p.location, 0.0); }
    double sd(const Prediction& p) const override { return std::isnan(p.location) ? missing : std::sqrt(p.variance()); }
    double stated(const Prediction& p) const override { return mean(p); }

    double cdf(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        return p.variance() > 0 ? shape(p).cdf(value) : (value >= mean(p) ? 1 : 0);
    }
    double below(const Prediction& p, double value) const override { return value <= 0 ? 0 : cdf(p, value); }
    double quantile(const Prediction& p, double probability) const override {
        return std::isnan(p.location) || !(p.variance() > 0) ? mean(p) : shape(p).quantile(probability);
    }
    std::pair<double, double> interval(const Prediction& p, double level) const override {
        return between_quantiles(p, level);
    }
    double crps(const Prediction& p, double observed) const override {
        if (std::isnan(p.location + observed) || !(p.variance() > 0)) return std::abs(mean(p) - observed);
        return shape(p).crps(observed);
    }

private:
    /// A candidate can state a mean of zero with a variance, which no such distribution has.
    static Tweedie shape(const Prediction& p) {
        return Tweedie::with_moments(std::max(p.location, 0.02 * std::sqrt(p.variance())), p.variance());
    }
};

/// An amount's mean, over the overall mean, and its slope in the link. With x = 1 + link it is (x + √(x² + 4k²)) / 2,
/// which is x itself well above the knee k, and falls towards zero below it.
std::pair<double, double> positive_mean(double link) {
    constexpr double knee = 0.1;
    const double x = 1 + link;
    const double radius = std::sqrt(x * x + 4 * knee * knee);
    const double mean = x > 0 ? (x + radius) / 2 : 2 * knee * knee / (radius - x);
    return {mean, mean / radius};
}

/// The moments of order 0 to 4 of the positive part of a normal variable, by M_n = mean M_n−1 + (n − 1) variance M_n−2.
std::array<double, 5> positive_moments(double mean, double variance) {
    constexpr double farthest = 7;  // beyond it the terms cancel too closely, and all are as good as zero
    const double sd = std::sqrt(variance + 1e-12);
    mean = std::max(mean, -farthest * sd);
    std::array<double, 5> moments{normal_cdf(mean / sd)};
    moments[1] = mean * moments[0] + sd * normal_density(mean / sd);
    for (std::size_t n = 2; n < moments.size(); ++n)
        moments.at(n) = mean * moments.at(n - 1) + (n - 1) * square(sd) * moments.at(n - 2);
    return moments;
}

/// Rain, biomass or a concentration. The candidates are added in its own units, so that predictions add up. Scaled
/// values are shares of the overall mean, less 1.
class Amount final : public AdditiveFamily {
public:
    Amount()
        : AdditiveFamily({.name = "amount",
                          .label = "An amount, 0 or more",
                          .link = identity_link(),
                          .dispersion_role = DispersionRole::parameter,
                          .additive = true,
                          .dispersion_sd = 2,
                          .link_of_nothing = -1,
                          .boosting = "reg:squarederror",
                          .distribution =
                              "The amount has Tweedie's distribution of power 1.5. Its mean is the link, bent so as "
                              "to stay above zero, and its variance is dispersion × (mean / centre)^1.5."}) {}

    const char* fault(double response) const override {
        return response < 0
                   ? "{}: {} is negative, which an amount cannot be. Correct it, or choose the gaussian family."
                   : nullptr;
    }

    Scaling scaling(std::span<const double> response, std::span<const double>) const override {
        return {mean(response), mean(response)};
    }

    Likelihood likelihood(const Observations& data) const override {
        return [&data](const RowBlock& block, double, LikelihoodSums& sums) {
            for (std::size_t i = 0; i < block.rows; ++i) {
                const Censored row = data.censored.empty() ? Censored() : data.censored[block.first + i];
                const auto [expected, slope] = positive_mean(block.link[i]);
                RowTerm term = row.side == 0
                                   ? tweedie_term(1 + data.response[block.first + i], expected, block.dispersion[i])
                                   : tweedie_term(Censored{row.side, 1 + row.limit}, expected, block.dispersion[i]);
                term.by_link *= slope;
                term.enter(block, i, sums, data.weight_of(block.first + i));
            }
        };
    }

    RowInformation information(double at, double dispersion, double) const override {
        const auto [expected, slope] = positive_mean(at);
        return {square(slope) / (dispersion * expected * std::sqrt(expected)), 0};
    }

    /// The curvature is the expected one, since the observed one can be negative.
    Loss fitted_loss(double response, double at, double dispersion) const override {
        const auto [expected, slope] = positive_mean(at);
        const RowTerm term = tweedie_term(1 + response, expected, dispersion);
        return {-term.value, -term.by_link * slope, information(at, dispersion, 0).link};
    }

    double level_feature(double average) const override { return std::log(positive_mean(average).first); }

    /// The amount's own mean and variance, over the normal of its link.
    Prediction observed(const Prediction& of_link, Scaling scaling) const override {
        const double at = (of_link.location - scaling.centre) / scaling.scale;
        const double sd = std::sqrt(of_link.variance()) / scaling.scale;
        double first = 0;
        double second = 0;
        double noise = 0;
        for (const QuadratureNode& node : normal_quadrature()) {
            const double expected = positive_mean(at + sd * node.position).first;
            first += node.weight * expected;
            second += node.weight * square(expected);
            noise += node.weight * of_link.dispersion * expected * std::sqrt(expected);
        }
        const double unit = square(scaling.scale);
        return {scaling.scale * first, unit * std::max(second - square(first), 0.0), unit * noise};
    }

    /// The field acts on the root of the mean, which is zero wherever the field is below that. So a dry day is dry, and
    /// a wet day varies more, though not by a factor. The location comes from Newton's method on the log of the mean.
    double field_location(double at, double variance) const override {
        constexpr int most_steps = 30;
        const double wanted = positive_mean(at).first;
        double location = std::sqrt(wanted);
        for (int step = 0; step < most_steps && variance > 0; ++step) {
            const std::array<double, 5> moments = positive_moments(location, variance);
            const double change = std::log(wanted / moments[2]) * moments[2] / (2 * moments[1]);
            location += change;
            if (std::abs(change) < 1e-5) break;
        }
        return location;
    }

    /// The root is bent just above zero, so that a wet row still pulls on a field that is below it.
    double field_log_density(double response, const Censored& limit, double at, double dispersion) const override {
        constexpr double knee = 0.005;
        const double radius = std::sqrt(at * at + 4 * knee * knee);
        const double root = at > 0 ? (at + radius) / 2 : 2 * knee * knee / (radius - at);
        return limit.side == 0 ? tweedie_term(1 + response, root * root, dispersion).value
                               : tweedie_term(Censored{limit.side, 1 + limit.limit}, root * root, dispersion).value;
    }

    Prediction observed_on_field(const Prediction& on_field, Scaling scaling) const override {
        const double unit = square(scaling.scale);
        const std::array<double, 5> moments =
            positive_moments((on_field.location - scaling.centre) / scaling.scale, on_field.variance() / unit);
        return {scaling.scale * moments[2], unit * std::max(moments[4] - square(moments[2]), 0.0),
                unit * on_field.dispersion * moments[3]};
    }

    double mean_on_field(double at, Scaling scaling) const override {
        return square(std::max(at - scaling.centre, 0.0)) / scaling.scale;
    }

    std::shared_ptr<const Predictive> predictive(const Link&, double) const override {
        return std::make_shared<Amounts>();
    }
};

}  // namespace

Family families::amount() {
    static const Amount model;
    return Family(model);
}

}  // namespace bsps
