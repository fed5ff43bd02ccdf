#include <numeric>

#include "core/model/additive.h"
#include "core/model/link_ceiling.h"
#include "core/model/observations.h"
#include "core/model/row_kernels.h"

namespace bsps {
namespace {

/// E|X| for X ~ N(centre, variance).
double mean_absolute(double centre, double variance) {
    if (variance <= 0) return std::abs(centre);
    const double sd = std::sqrt(variance);
    return 2 * sd * normal_density(centre / sd) + centre * (2 * normal_cdf(centre / sd) - 1);
}

/// On the identity link, where the scores have closed forms.
class Measurements final : public Predictive {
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

/// The terms of Student's log density that depend on the degrees of freedom alone.
void add_student_constant(double rows, double tail, LikelihoodSums& sums) {
    sums.log_density += rows * (log_gamma((tail + 1) / 2) - log_gamma(tail / 2) - std::log(tail - 2) / 2);
    sums.by_tail += rows * (digamma((tail + 1) / 2) - digamma(tail / 2) - 1 / (tail - 2)) / 2;
}

/// A measurement: the link plus normal or Student noise, whose variance is the dispersion.
class Gaussian final : public AdditiveFamily {
public:
    Gaussian()
        : AdditiveFamily({.name = "gaussian",
                          .label = "A measurement",
                          .link = identity_link(),
                          .dispersion_role = DispersionRole::noise,
                          .additive = true,
                          .loggable = true,
                          .published = true,
                          .boosting = "reg:squarederror",
                          .distribution = "The response is the link plus noise, whose variance is the dispersion."}) {}

    Scaling scaling(std::span<const double> response, std::span<const double>) const override {
        return {mean(response), std::sqrt(variance(response))};
    }

    /// A censored row counts by the probability that it lies beyond its limit.
    Likelihood likelihood(const Observations& data) const override {
        const auto is_censored = [&data](std::size_t row) {
            return !data.censored.empty() && data.censored[row].side != 0;
        };
        std::vector<double> measured(data.response.size());
        for (std::size_t row = 0; row < measured.size(); ++row)
            measured[row] = is_censored(row) ? 0 : data.weight_of(row);
        return [&data, is_censored, response = padded(data.response), counts = padded(measured),
                total = std::accumulate(measured.begin(), measured.end(), 0.0)](const RowBlock& block, double tail,
                                                                                LikelihoodSums& sums) {
            std::vector<std::pair<std::size_t, RowTerm>> censored;
            for (std::size_t i = 0, row = block.first; i < block.rows && !data.censored.empty(); ++i, ++row) {
                if (is_censored(row))
                    censored.emplace_back(
                        i, censored_measurement(data.censored[row], block.link[i], block.dispersion[i], tail));
            }
            add_measured_rows(block, &response[block.first], &counts[block.first], tail, sums);
            for (const auto& [i, term] : censored) term.enter(block, i, sums, data.weight_of(block.first + i));
            if (tail > 0 && block.first == 0) add_student_constant(total, tail, sums);
        };
    }

    RowInformation information(double, double variance, double tail) const override {
        if (tail == 0) return {1 / variance, 0.5 / square(variance)};
        return {(tail + 1) / (tail + 3) * tail / (tail - 2) / variance, 0.5 * tail / (tail + 3) / square(variance)};
    }

    /// Only a censored row needs it. The field has the noise, so all that is left is the row's own error.
    double field_log_density(double, const Censored& limit, double at, double dispersion) const override {
        constexpr double least_variance = 1e-4;
        return censored_measurement(limit, at, dispersion + least_variance, 0).value;
    }

    Working augment(double response, double, const Hyper& hyper, Random&) const override {
        return {1 / hyper.noise(), response * (1 / hyper.noise())};
    }

    std::shared_ptr<const Predictive> predictive(const Link& on, double tail) const override {
        if (&on == &link) return std::make_shared<Measurements>(on, tail);
        return logged_response(tail, infinity);
    }
};

}  // namespace

Family families::gaussian() {
    static const Gaussian model;
    return Family(model);
}

}  // namespace bsps
