#include "core/model/link.h"

#include "core/base/numeric.h"

namespace bsps {

namespace {

/// A stated probability of exactly 0 or 1 has no logit. It is taken as this close to it.
constexpr double least_probability = 1e-4;
/// The delta method breaks down near 0 and 1, where it would give a logit any variance at all.
constexpr double largest_logit_variance = 9;

double logit_moment(double mean, double variance, int order) {
    const double sd = std::sqrt(variance);
    double sum = 0;
    for (const QuadratureNode& node : normal_quadrature()) {
        const double probability = logistic(mean + sd * node.position);
        sum += node.weight * (order == 1 ? probability : square(probability));
    }
    return sum;
}

/// By the delta method.
std::pair<double, double> carry_to_logit(double mean, double variance, double full) {
    const double centre = logit(std::clamp(mean / full, least_probability, 1 - least_probability));
    return {centre, std::min(variance / square(full * logistic(centre) * logistic(-centre)), largest_logit_variance)};
}

/// As the lognormal with these moments.
std::pair<double, double> carry_to_log(double mean, double variance, double /*full*/) {
    const double spread = std::log1p(variance / square(mean));
    return {std::log(mean) - spread / 2, spread};
}

}  // namespace

const Link& identity_link() {
    static const Link link{
        .name = "identity",
        .inverse = [](double value) { return value; },
        .apply = [](double value) { return value; },
        .moment = [](double mean, double variance, int order) { return order == 1 ? mean : mean * mean + variance; },
        .carry = [](double mean, double variance, double) { return std::pair(mean, variance); },
        .allows = [](double) { return true; }};
    return link;
}

const Link& log_link() {
    static const Link link{
        .name = "log",
        .inverse = [](double value) { return std::exp(value); },
        .apply = [](double value) { return std::log(std::max(value, 0.0)); },
        .moment = [](double mean, double variance, int k) { return std::exp(k * mean + k * k * variance / 2); },
        .carry = carry_to_log,
        .allows = [](double value) { return value > 0; },
        .fault =
            "{0}, candidate \"{1}\": {2} has no logarithm. If the candidate is on the log scale already, say so "
            "(:scale=log).",
        .scales = {{Scale::automatic, "Detect it"},
                   {Scale::response, "The response's units"},
                   {Scale::link, "Logarithms"}},
        .caption = "log {}"};
    return link;
}

const Link& logit_link() {
    static const Link link{
        .name = "logit",
        .inverse = logistic,
        .apply = [](double value) { return logit(std::clamp(value, 0.0, 1.0)); },
        .moment = logit_moment,
        .carry = carry_to_logit,
        .allows = [](double value) { return value >= -probability_slack && value <= 1 + probability_slack; },
        .fault =
            "{0}, candidate \"{1}\": {2} is not a probability on the scale \"{3}\". Say what its scale is (:scale=).",
        .probability = true,
        .scales = {{Scale::automatic, "Detect it"},
                   {Scale::response, "Probabilities, 0 to 1"},
                   {Scale::link, "Logits"},
                   {Scale::percent, "Percent"},
                   {Scale::permille, "0 to 1000"},
                   {Scale::relative, "Relative rates, as Maxent's raw output"}},
        .response_caption = "probability of {}",
        .caption = "log odds"};
    return link;
}

}  // namespace bsps
