#include "core/analysis/forecasts.h"

#include "core/base/text.h"

namespace bsps {
namespace {

/// A stated probability of exactly 0 or 1 has no logit. It is taken as this close to it.
constexpr double least_probability = 1e-4;
/// The delta method breaks down near 0 and 1, where it would give a logit any variance at all.
constexpr double largest_logit_variance = 9;

double divisor_of(Scale scale) {
    if (scale == Scale::percent) return 100;
    return scale == Scale::permille ? 1000 : 1;
}

Scale detect_scale(const std::vector<double>& values, const Dataset& data) {
    if (data.family != Family::binary) return data.family == Family::count ? Scale::link : Scale::response;
    const std::vector<double> usable = select(values, data.usable_rows());
    const double high = quantile(usable, 1);
    if (quantile(usable, 0) < 0) return Scale::link;
    if (!(high > 1)) return Scale::response;
    if (high > 100) return Scale::permille;
    // Small positive numbers are logits of a common outcome, or percentages of a rare one.
    return high < 20 && mean(select(data.observed, data.rows_with(Role::train))) > 0.5 ? Scale::link : Scale::percent;
}

/// Carries one candidate's numbers to the link scale.
class Converter {
public:
    Converter(const CandidateSpec& spec, const Table& source, Link link)
        : spec_(spec),
          source_(source),
          link_(spec.scale == Scale::link ? Link::identity : link),
          divisor_(link == Link::logit ? divisor_of(spec.scale) : 1) {}

    /// `clipped` allows an interval's bound to lie beyond the possible values.
    double value(double raw, std::size_t row, const std::string& column, bool clipped = false) const {
        if (link_ == Link::identity) return raw;
        raw /= divisor_;
        if (link_ == Link::logit) {
            if (!clipped && (raw < 0 || raw > 1))
                reject(row, column,
                       fmt::format("{} is not a probability on the scale \"{}\". Say what its scale is (:scale=)",
                                   raw * divisor_, name_of(spec_.scale)));
            return logit(std::clamp(raw, least_probability, 1 - least_probability));
        }
        if (!(raw > 0))
            reject(row, column,
                   fmt::format("{} has no logarithm. If the candidate is on the log scale already, say so (:scale=log)",
                               raw));
        return std::log(raw);
    }

    std::pair<double, double> moments(double mean, double variance, std::size_t row) const {
        const double centre = value(mean, row, spec_.mean);
        if (link_ == Link::identity) return {mean, variance};
        if (link_ == Link::logit)
            return {centre, std::min(variance / square(divisor_ * logistic(centre) * logistic(-centre)),
                                     largest_logit_variance)};
        const double spread = std::log1p(variance / square(mean));
        return {centre - spread / 2, spread};
    }

    [[noreturn]] void reject(std::size_t row, const std::string& column, const std::string& fault) const {
        throw CellError(fmt::format("{}, candidate \"{}\": {}.", source_.locate(row, column), spec_.name, fault), row);
    }

    bool takes_logs() const { return link_ == Link::log || link_ == Link::count; }

private:
    const CandidateSpec& spec_;
    const Table& source_;
    Link link_;
    double divisor_;
};

std::pair<double, double> from_interval(const CandidateSpec& spec, const Converter& converter, double mean, double low,
                                        double high, std::size_t row) {
    if (low > high) converter.reject(row, spec.spread[0], "the lower bound is above the upper one");
    const double sds = 2 * normal_quantile((1 + spec.level) / 2);
    if (converter.takes_logs() && low <= 0) return converter.moments(mean, square((high - low) / sds), row);
    const double width =
        converter.value(high, row, spec.spread[1], true) - converter.value(low, row, spec.spread[0], true);
    return {converter.value(mean, row, spec.mean), square(width / sds)};
}

}  // namespace

Forecasts read_forecasts(CandidateSpec& spec, const Table& source, Dataset& data) {
    const bool draws = spec.uncertainty == Uncertainty::draws;
    std::vector<const std::vector<double>*> spread;
    spread.reserve(spec.spread.size());
    for (const std::string& name : spec.spread) spread.push_back(&source.numbers(name, data.warnings));
    const std::vector<double>& centres = draws ? *spread.front() : source.numbers(spec.mean, data.warnings);
    if (spec.scale == Scale::automatic) {
        spec.scale = detect_scale(centres, data);
        if (data.family == Family::binary && spec.scale != Scale::link) {
            notify(data.warnings, "candidate_scale",
                   "The candidate \"{}\" is read as probabilities from 0 to {}, and converted to logits.", spec.name,
                   divisor_of(spec.scale));
        }
    }
    const Converter converter(spec, source, data.link());
    Forecasts result{std::vector<double>(data.rows(), missing), std::vector<double>(data.rows(), missing),
                     std::vector<float>(draws ? data.rows() * spread.size() : 0)};
    std::vector<double> own(spread.size());
    const std::string reason = fmt::format("no value from the candidate {}", spec.name);
    for (const std::size_t row : data.usable_rows()) {
        for (std::size_t k = 0; k < own.size(); ++k) own[k] = (*spread[k])[row];
        if (std::isnan(centres[row]) || std::ranges::any_of(own, [](double value) { return std::isnan(value); })) {
            data.skip(row, reason);
            continue;
        }
        std::pair<double, double> moments;
        if (draws) {
            for (std::size_t k = 0; k < own.size(); ++k)
                result.particles[row * own.size() + k] = own[k] = converter.value(own[k], row, spec.spread[k]);
            moments = {mean(own), variance(own)};
        } else if (spec.uncertainty == Uncertainty::interval) {
            moments = from_interval(spec, converter, centres[row], own[0], own[1], row);
        } else {
            const bool sd = spec.uncertainty == Uncertainty::sd;
            const double given = own.empty() ? 0 : own[0];
            if (given < 0)
                converter.reject(row, spec.spread[0],
                                 fmt::format("the {} {} is negative. Correct it, or leave the uncertainty out",
                                             sd ? "sd" : "variance", given));
            moments = converter.moments(centres[row], sd ? square(given) : given, row);
        }
        std::tie(result.mean[row], result.variance[row]) = moments;
    }
    return result;
}

}  // namespace bsps
