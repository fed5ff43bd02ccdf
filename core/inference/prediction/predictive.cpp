#include "core/inference/prediction/predictive.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <algorithm>

namespace bsps {
namespace {

using Fast = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

/// The trapezoid rule on the log of the inverse-gamma factor, which converges very fast.
std::vector<QuadratureNode> student_mixture(double tail) {
    const double shape = tail / 2;
    const double width = 1 / std::sqrt(shape);
    std::vector<QuadratureNode> nodes;
    double total = 0;
    for (int k = -4; k <= 11; ++k) {
        const double x = 0.8 * width * k;
        const double weight = std::exp(-shape * (x + std::exp(-x) - 1));
        if (weight < 1e-6) continue;
        nodes.push_back({std::exp(x) * (tail - 2) / tail, weight});
        total += weight;
    }
    for (QuadratureNode& node : nodes) node.weight /= total;
    return nodes;
}

/// E|X| for X ~ N(centre, variance).
double mean_absolute(double centre, double variance) {
    if (variance <= 0) return std::abs(centre);
    const double sd = std::sqrt(variance);
    return 2 * sd * normal_density(centre / sd) + centre * (2 * normal_cdf(centre / sd) - 1);
}

double total_variance(const Prediction& p) {
    return p.normal_variance + p.noise_variance;
}

}  // namespace

Predictive::Predictive(Link link, double tail, double dispersion)
    : link_(link),
      dispersion_(dispersion),
      mixture_(tail > 0 ? student_mixture(tail) : std::vector<QuadratureNode>{{1, 1}}) {}

double Predictive::to_response(double value) const {
    if (link_ == Link::identity) return value;
    return link_ == Link::logit ? logistic(value) : std::exp(value);
}

double Predictive::moment(const Prediction& p, int order) const {
    // The exponential of a Student variable has no mean, so this is the mean under normal noise of the same variance.
    if (link_ != Link::logit) return std::exp(order * p.location + order * order * total_variance(p) / 2);
    const double sd = std::sqrt(total_variance(p));
    double sum = 0;
    for (const QuadratureNode& node : normal_quadrature()) {
        const double probability = logistic(p.location + sd * node.position);
        sum += node.weight * (order == 1 ? probability : square(probability));
    }
    return sum;
}

double Predictive::mean(const Prediction& p) const {
    return link_ == Link::identity ? p.location : moment(p, 1);
}

double Predictive::sd(const Prediction& p) const {
    if (std::isnan(p.location)) return missing;
    if (link_ == Link::identity) return std::sqrt(total_variance(p));
    const double first = moment(p, 1);
    const double second = moment(p, 2);
    return std::sqrt(std::max(second - first * first, 0.0) + (link_ == Link::count ? first + dispersion_ * second : 0));
}

double Predictive::link_cdf(const Prediction& p, double value) const {
    if (total_variance(p) <= 0) return value >= p.location ? 1 : 0;
    double sum = 0;
    for (const QuadratureNode& node : mixture_) {
        sum += node.weight *
               normal_cdf((value - p.location) / std::sqrt(p.normal_variance + node.position * p.noise_variance));
    }
    return sum;
}

double Predictive::link_quantile(const Prediction& p, double probability) const {
    const double target = normal_quantile(probability);
    double offset = target * std::sqrt(total_variance(p));
    if (mixture_.size() == 1 || offset == 0) return p.location + offset;
    // Newton's method on the normal score, which is nearly linear in the offset.
    for (int step = 0; step < 30; ++step) {
        double below = 0;
        double density = 0;
        for (const QuadratureNode& node : mixture_) {
            const double scale = 1 / std::sqrt(p.normal_variance + node.position * p.noise_variance);
            below += node.weight * normal_cdf(offset * scale);
            density += node.weight * scale * normal_density(offset * scale);
        }
        const double score = normal_quantile(below);
        const double change = (target - score) * normal_density(score) / density / offset;
        offset *= std::clamp(1 + change, 0.2, 5.0);
        if (!(std::abs(change) > 1e-3)) break;
    }
    return p.location + offset;
}

double Predictive::count_cdf(const Prediction& p, double value) const {
    if (value < 0) return 0;
    const double count = std::floor(value);
    const double sd = std::sqrt(total_variance(p));
    // A count is at most k when its rate is below the wait for event k + 1. If the log of that wait is much the
    // narrower of the two, the quadrature below would see a step; it is then close enough to normal to be added.
    const double own_variance = 1 / (count + 0.5) + dispersion_;
    if (own_variance < 0.1 && 4 * own_variance < sd * sd) {
        return normal_cdf((std::log(count + 0.5) + dispersion_ / 2 - p.location) / std::sqrt(own_variance + sd * sd));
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

double Predictive::count_quantile(const Prediction& p, double probability) const {
    double low = -1;
    double high = std::ceil(std::min(std::exp(p.location), 1e15));
    while (high < 1e15 && count_cdf(p, high) < probability) low = std::exchange(high, 2 * high + 1);
    while (high - low > 1) {
        const double middle = std::floor((low + high) / 2);
        (count_cdf(p, middle) < probability ? low : high) = middle;
    }
    return high;
}

double Predictive::cdf(const Prediction& p, double value) const {
    if (std::isnan(p.location) || std::isnan(value)) return missing;
    switch (link_) {
        case Link::identity: return link_cdf(p, value);
        case Link::log: return value <= 0 ? 0 : link_cdf(p, std::log(value));
        case Link::logit: return link_cdf(p, logit(std::clamp(value, 0.0, 1.0)));
        case Link::count: break;
    }
    return count_cdf(p, value);
}

double Predictive::quantile(const Prediction& p, double probability) const {
    if (std::isnan(p.location)) return missing;
    return link_ == Link::count ? count_quantile(p, probability) : to_response(link_quantile(p, probability));
}

std::pair<double, double> Predictive::interval(const Prediction& p, double level) const {
    if (link_ == Link::count || std::isnan(p.location))
        return {quantile(p, (1 - level) / 2), quantile(p, (1 + level) / 2)};
    const double lower = link_quantile(p, (1 - level) / 2);
    return {to_response(lower), to_response(2 * p.location - lower)};
}

/// The integral of (cdf - step)² for a count: exact up to 200 values, and sampled evenly in the log beyond.
double Predictive::summed_crps(const Prediction& p, double observed) const {
    const double first = count_quantile(p, 1e-4);
    const double last = count_quantile(p, 1 - 1e-4);
    const double growth = last - first <= 200 ? 0 : std::log((last + 1) / (first + 1)) / 200;
    double score = std::max(first - observed, 0.0) + std::max(observed - last - 1, 0.0);
    for (double count = first; count <= last;) {
        double width = std::clamp(std::floor(count * growth), 1.0, last + 1 - count);
        if (count < observed) width = std::min(width, observed - count);
        score += width * square(count_cdf(p, count + (width - 1) / 2) - (count >= observed ? 1 : 0));
        count += width;
    }
    return score;
}

double Predictive::crps(const Prediction& p, double observed) const {
    if (std::isnan(p.location) || std::isnan(observed)) return missing;
    if (link_ == Link::count) return summed_crps(p, observed);
    if (link_ != Link::identity) {
        // Twice the mean pinball loss over all quantiles.
        constexpr int steps = 200;
        double sum = 0;
        for (int i = 0; i < steps; ++i) {
            const double level = (i + 0.5) / steps;
            const double error = quantile(p, level) - observed;
            sum += error * ((error > 0 ? 1 : 0) - level);
        }
        return 2 * sum / steps;
    }
    double score = 0;
    for (const QuadratureNode& a : mixture_) {
        const double variance = p.normal_variance + a.position * p.noise_variance;
        score += a.weight * mean_absolute(observed - p.location, variance);
        for (const QuadratureNode& b : mixture_) {
            score -= a.weight * b.weight *
                     std::sqrt((variance + p.normal_variance + b.position * p.noise_variance) / (2 * std::numbers::pi));
        }
    }
    return score;
}

}  // namespace bsps
