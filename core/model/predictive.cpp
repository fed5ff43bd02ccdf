#include "core/model/predictive.h"

#include <algorithm>

namespace bsps {

/// The trapezoid rule on the log of the inverse-gamma factor, which converges very fast.
std::vector<QuadratureNode> noise_mixture(double tail) {
    if (!(tail > 0)) return {{1, 1}};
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

Predictive::Predictive(const Link& link, double tail) : link_(link), mixture_(noise_mixture(tail)) {}

double Predictive::sd(const Prediction& p) const {
    return std::sqrt(std::max(moment(p, 2) - square(mean(p)), 0.0));
}

double Predictive::cdf(const Prediction& p, double value) const {
    const double offset = link_.apply(value) - p.location;
    if (std::isnan(offset)) return missing;
    if (p.variance() <= 0) return offset >= 0 ? 1 : 0;
    double sum = 0;
    for (const QuadratureNode& node : mixture_)
        sum += node.weight * normal_cdf(offset / std::sqrt(p.normal_variance + node.position * p.noise_variance));
    return sum;
}

double Predictive::link_quantile(const Prediction& p, double probability) const {
    const double target = normal_quantile(probability);
    double offset = target * std::sqrt(p.variance());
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

double Predictive::quantile(const Prediction& p, double probability) const {
    return link_.inverse(link_quantile(p, probability));
}

std::pair<double, double> Predictive::interval(const Prediction& p, double level) const {
    if (step() > 0) return between_quantiles(p, level);
    const double lower = link_quantile(p, (1 - level) / 2);
    return {link_.inverse(lower), link_.inverse(2 * p.location - lower)};
}

/// Twice the mean pinball loss over all quantiles.
double Predictive::crps(const Prediction& p, double observed) const {
    constexpr int steps = 200;
    double sum = 0;
    for (int i = 0; i < steps; ++i) {
        const double level = (i + 0.5) / steps;
        const double error = quantile(p, level) - observed;
        sum += error * ((error > 0 ? 1 : 0) - level);
    }
    return 2 * sum / steps;
}

/// The integral of (cdf - step)²: exact up to 200 values, and sampled evenly in the log beyond.
double Predictive::crps_of_count(const std::function<double(double)>& at_most, double first, double last,
                                 double observed) {
    const double growth = last - first <= 200 ? 0 : std::log((last + 1) / (first + 1)) / 200;
    double score = std::max(first - observed, 0.0) + std::max(observed - last - 1, 0.0);
    for (double count = first; count <= last;) {
        double width = std::clamp(std::floor(count * growth), 1.0, last + 1 - count);
        if (count < observed) width = std::min(width, observed - count);
        score += width * square(at_most(std::floor(count + (width - 1) / 2)) - (count >= observed ? 1 : 0));
        count += width;
    }
    return score;
}

}  // namespace bsps
