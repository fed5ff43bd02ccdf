#include <map>
#include <numeric>

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include "core/model/family.h"

namespace bsps {

namespace {

using Fast = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// A negative binomial whose log rate is normal. With no dispersion, a Poisson.
class Counts final : public Predictive {
public:
    explicit Counts(double dispersion) : Predictive(log_link()), dispersion_(dispersion) {}

    double step() const override { return 1; }

    double sd(const Prediction& p) const override {
        const double second = link().moment(p.location, p.variance(), 2);
        return std::sqrt(std::max(second - square(mean(p)), 0.0) + (mean(p) + dispersion_ * second));
    }

    double cdf(const Prediction& p, double value) const override {
        if (std::isnan(p.location + value)) return missing;
        if (value < 0) return 0;
        const double count = std::floor(value);
        const double sd = std::sqrt(p.variance());
        // A count is at most k when its rate is below the wait for event k + 1. If the log of that wait is much the
        // narrower of the two, the quadrature below would see a step; it is then close enough to normal to be added.
        const double own_variance = 1 / (count + 0.5) + dispersion_;
        if (own_variance < 0.1 && 4 * own_variance < sd * sd) {
            return normal_cdf((std::log(count + 0.5) + dispersion_ / 2 - p.location) /
                              std::sqrt(own_variance + sd * sd));
        }
        const auto given = [&](double link) {
            const double rate = std::exp(std::clamp(link, -40.0, 40.0));
            if (dispersion_ < 1e-8) return boost::math::gamma_q(count + 1, rate, Fast());
            return boost::math::ibeta(1 / dispersion_, count + 1, 1 / (1 + dispersion_ * rate), Fast());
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
        while (high < 1e15 && cdf(p, high) < probability) low = std::exchange(high, 2 * high + 1);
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

private:
    double dispersion_;
};

/// With the size r = 1 / dispersion and the mean m = e^link, the terms y log m - (y + r) log(1 + m / r) of the
/// log-likelihood. In double, since large counts cancel large terms.
void add_rows(const RowBlock& block, const double* response, const float* power, double dispersion,
              LikelihoodSums& sums) {
    const double size = 1 / dispersion;
    for (std::size_t row = 0; row < block.rows; ++row) {
        const double expected = std::exp(static_cast<double>(block.link[row]));
        const double logarithm = std::log1p(dispersion * expected);
        const double shrunk = (response[row] + size) * expected / (1 + dispersion * expected);
        sums.log_density += power[row] * (response[row] * block.link[row] - (response[row] + size) * logarithm);
        sums.noise += power[row] * (size * size * logarithm - shrunk);
        block.link[row] = power[row] * (response[row] - dispersion * shrunk);
    }
}

/// The rest, for all rows with one count y: the sum over k < y of log(1 + k / r).
void add_constant(double count, double frequency, double size, LikelihoodSums& sums) {
    if (count < 1e-4 * size) {  // near the Poisson limit the gamma functions cancel too closely
        const double first = count * (count - 1) / 2;
        const double second = first * (2 * count - 1) / 3;
        sums.log_density += frequency * (first - second / (2 * size)) / size;
        sums.noise += frequency * (first - second / size);
    } else {
        sums.log_density += frequency * (log_gamma(count + size) - log_gamma(size) - count * std::log(size));
        sums.noise += frequency * size * (count - size * (digamma(count + size) - digamma(size)));
    }
}

/// A count at the rate e^link: negative binomial in the synthesis, and Poisson for candidates and ensembles.
class Count final : public FamilyModel {
public:
    Count()
        : FamilyModel({.name = "count",
                       .label = "A count",
                       .link = log_link(),
                       .exposure = true,
                       .boosting = "count:poisson",
                       .noise_name = "dispersion"}) {}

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

    void add_priors(PriorSet, Noise, Priors& priors) const override {
        priors.noise() = {Prior::Kind::half_normal_sd, 1};
    }

    Likelihood likelihood(const std::vector<double>& response, const std::vector<float>&,
                          const std::vector<float>& power) const override {
        std::map<double, double> frequencies;
        for (std::size_t row = 0; row < response.size(); ++row) frequencies[response[row]] += power[row];
        return [response, power, frequencies](const RowBlock& block, const Hyper& hyper, LikelihoodSums& sums) {
            add_rows(block, &response[block.first], &power[block.first], hyper.noise(), sums);
            if (block.first + block.rows < response.size()) return;
            for (const auto& [count, frequency] : frequencies) add_constant(count, frequency, 1 / hyper.noise(), sums);
        };
    }

    RowInformation information(double at, double, const Hyper& hyper) const override {
        return {1 / (std::exp(-at) + hyper.noise()), 0};
    }

    /// A binomial in logit m / (m + r), with y + r trials.
    Loss fitted_loss(double response, double at, const Hyper& hyper) const override {
        const double total = response + 1 / hyper.noise();
        const double odds = at + std::log(hyper.noise());
        const double p = logistic(odds);
        return {total * softplus(odds) - response * at, total * p - response, total * p * (1 - p)};
    }

    std::shared_ptr<const Predictive> predictive(const Link&, double, double noise) const override {
        return std::make_shared<Counts>(noise);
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
