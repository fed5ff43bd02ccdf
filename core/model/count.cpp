#include <numeric>

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include "core/model/boost_policy.h"
#include "core/model/observations.h"

namespace bsps {

namespace {

/// A negative binomial whose log rate is normal. With no dispersion, a Poisson.
class Counts final : public Predictive {
public:
    Counts() : Predictive(log_link()) {}

    double step() const override { return 1; }

    double sd(const Prediction& p) const override {
        const double second = link().moment(p.location, p.variance(), 2);
        return std::sqrt(std::max(second - square(mean(p)), 0.0) + (mean(p) + p.dispersion * second));
    }

    double cdf(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        if (value < 0) return 0;
        const double count = std::floor(value);
        const double sd = std::sqrt(p.variance());
        // A count is at most k when its rate is below the wait for event k + 1. If the log of that wait is much the
        // narrower of the two, the quadrature below would see a step; it is then close enough to normal to be added.
        const double own_variance = 1 / (count + 0.5) + p.dispersion;
        if (own_variance < 0.1 && 4 * own_variance < sd * sd) {
            return normal_cdf((std::log(count + 0.5) + p.dispersion / 2 - p.location) /
                              std::sqrt(own_variance + sd * sd));
        }
        const auto given = [&](double link) {
            const double rate = std::exp(std::clamp(link, -40.0, 40.0));
            if (p.dispersion < 1e-8) return boost::math::gamma_q(count + 1, rate, DoublePrecision());
            return boost::math::ibeta(1 / p.dispersion, count + 1, 1 / (1 + p.dispersion * rate), DoublePrecision());
        };
        if (sd == 0) return given(p.location);
        double sum = 0;
        for (const QuadratureNode& node : normal_quadrature()) {
            if (node.weight > 1e-8) sum += node.weight * given(p.location + sd * node.position);
        }
        return sum;
    }

    double quantile(const Prediction& p, double probability) const override {
        if (std::isnan(p.location)) return missing;
        double low = -1;
        double high = std::ceil(std::min(std::exp(p.location), 1e15));
        while (high < 1e15 && cdf(p, high) < probability) {
            low = high;
            high = 2 * high + 1;
        }
        while (high - low > 1) {
            const double middle = std::floor((low + high) / 2);
            (cdf(p, middle) < probability ? low : high) = middle;
        }
        return high;
    }

    double crps(const Prediction& p, double observed) const override {
        if (std::isnan(p.location + observed)) return missing;
        return crps_of_count([&](double count) { return cdf(p, count); }, quantile(p, 1e-4), quantile(p, 1 - 1e-4),
                             observed);
    }
};

/// The sum over k < count of log(1 + k α), and its slope in α. Beyond the first terms it is the integral with the
/// Euler-Maclaurin correction, which errs by under 1e-5. Gamma functions would cancel too closely near the Poisson
/// limit.
std::pair<double, double> log_rising_product(double count, double dispersion) {
    constexpr int exact_terms = 8;
    double product = 1;
    double slope = 0;
    for (int k = 1; k < count && k < exact_terms; ++k) {
        product *= 1 + k * dispersion;
        slope += k / (1 + k * dispersion);
    }
    double sum = std::log(product);
    if (count <= exact_terms) return {sum, slope};
    for (const auto& [end, sign] : {std::pair{count - 0.5, 1}, {exact_terms - 0.5, -1}}) {
        const double x = end * dispersion;
        const double logarithm = std::log1p(x);
        sum += sign * (((1 + x) * logarithm - x) / dispersion - dispersion / (1 + x) / 24);
        slope += sign * ((x - logarithm) / square(dispersion) - 1 / square(1 + x) / 24);
    }
    return {sum, slope};
}

/// With the mean m = e^link and the size r = 1 / α, the log-likelihood is that sum, plus y log m - (y + r) log(1 + α
/// m). In double, since large counts cancel large terms.
RowTerm negative_binomial(double count, double link, double dispersion) {
    const double size = 1 / dispersion;
    const double expected = std::exp(link);
    const double logarithm = std::log1p(dispersion * expected);
    const double shrunk = (count + size) * expected / (1 + dispersion * expected);
    const auto [rising, rising_slope] = log_rising_product(count, dispersion);
    return {rising + count * link - (count + size) * logarithm, count - dispersion * shrunk,
            rising_slope + size * size * logarithm - shrunk};
}

/// A count at the rate e^link: negative binomial in the synthesis, and Poisson for candidates and ensembles.
class Count final : public FamilyModel {
public:
    Count()
        : FamilyModel({.name = "count",
                       .label = "A count",
                       .link = log_link(),
                       .dispersion_role = DispersionRole::parameter,
                       .exposure = true,
                       .boosting = "count:poisson",
                       .noise_name = "dispersion",
                       .distribution = "The count is negative binomial, with the mean exposure × exp(link) and the "
                                       "variance mean + dispersion × mean²."}) {}

    const char* fault(double response) const override {
        return response < 0 || std::floor(response) < response
                   ? "{}: {} is not a count. Correct it, or choose the gaussian family."
                   : nullptr;
    }

    /// Logs, unless none is negative and their own mean is much nearer the response's than that of their exponentials.
    Scale usual_scale(const std::vector<double>& values, std::span<const double> response) const override {
        std::vector<double> rates = values;
        for (double& rate : rates) rate = std::exp(std::min(rate, 50.0));
        const auto gap = [&](const std::vector<double>& guesses) {
            return std::abs(std::log(mean(guesses) / mean(response)));
        };
        return quantile(values, 0) >= 0 && gap(values) < gap(rates) / 2 ? Scale::response : Scale::link;
    }

    Scaling scaling(std::span<const double> response, std::span<const double> log_exposure) const override {
        double total = 0;
        for (const double value : log_exposure) total += std::exp(value);
        return {std::log(mean(response) * response.size() / total), 1};
    }

    Likelihood likelihood(const Observations& data) const override {
        return [&data](const RowBlock& block, double, LikelihoodSums& sums) {
            for (std::size_t i = 0; i < block.rows; ++i)
                negative_binomial(data.response[block.first + i], block.link[i], block.dispersion[i])
                    .enter(block, i, sums);
        };
    }

    RowInformation information(double at, double dispersion, double) const override {
        return {1 / (std::exp(-at) + dispersion), 0};
    }

    /// A binomial in logit m / (m + r), with y + r trials.
    Loss fitted_loss(double response, double at, double dispersion) const override {
        const double total = response + 1 / dispersion;
        const double odds = at + std::log(dispersion);
        const double p = logistic(odds);
        return {total * softplus(odds) - response * at, total * p - response, total * p * (1 - p)};
    }

    double field_location(double at, double variance) const override { return at - variance / 2; }

    double field_log_density(double response, const Censored&, double at, double dispersion) const override {
        return negative_binomial(response, std::min(at, 50.0), dispersion).value;
    }

    std::shared_ptr<const Predictive> predictive(const Link&, double) const override {
        return std::make_shared<Counts>();
    }

    Loss loss(double response, double at) const override {
        const double rate = std::exp(std::min(at, 50.0));
        return {rate - response * at, rate - response, rate};
    }

    double deviance(double response, double at) const override {
        return 2 * (std::exp(at) - response + (response > 0 ? response * (std::log(response) - at) : 0));
    }

    Working working(double response, double at) const override {
        const double expected = std::exp(std::min(at, 40.0));
        return {std::max(expected, 1e-8), response - expected};
    }

    double null_link(std::span<const double> response, std::span<const double> offset,
                     std::span<const double> weight) const override {
        double base = 0;
        for (std::size_t i = 0; i < response.size(); ++i) base += weight[i] * std::exp(offset[i]);
        return std::log((std::inner_product(weight.begin(), weight.end(), response.begin(), 0.0) + 0.5) / base);
    }

    std::pair<double, double> to_average(double response, double base, double offset) const override {
        return {response / std::exp(base + offset) - 1, std::exp(offset)};
    }
    double from_average(double average, double base) const override {
        return base + std::log(std::max(1 + average, 0.01));
    }
};

}  // namespace

Family families::count() {
    static const Count model;
    return Family(model);
}

}  // namespace bsps
