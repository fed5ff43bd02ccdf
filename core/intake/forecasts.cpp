#include "core/intake/forecasts.h"

#include <tuple>

#include "core/base/text.h"

namespace bsps {
namespace {

double divisor_of(Scale scale) {
    if (scale == Scale::percent) return 100;
    return scale == Scale::permille ? 1000 : 1;
}

/// Carries one candidate's numbers to the link scale.
class Converter {
public:
    Converter(const CandidateSpec& spec, const Table& source, const Link& link, bool of_counts)
        : spec_(spec),
          source_(source),
          link_(spec.scale == Scale::link ? identity_link() : (spec.scale == Scale::relative ? log_link() : link)),
          full_(link.probability ? divisor_of(spec.scale) : 1),
          keeps_mean_(of_counts) {}

    std::pair<double, double> moments(double mean, double variance, std::size_t row, const std::string& column) const {
        if (spec_.scale == Scale::relative && mean >= 0) {
            const auto [centre, spread] = link_.carry(mean + 1e-4 * std::exp(-spec_.shift), variance, 1);
            return {centre + spec_.shift, spread};
        }
        if (!link_.allows(mean / full_)) reject(row, column, link_.fault, mean, name_of(spec_.scale));
        const auto [centre, spread] = link_.carry(mean, variance, full_);
        return {keeps_mean_ ? link_.apply(mean) : centre, spread};
    }

    /// A bound may lie beyond the possible values. If the link cannot take it, the width is read as a variance.
    std::pair<double, double> from_interval(double mean, double low, double high, std::size_t row) const {
        if (low > high) reject(row, spec_.spread[0], "{0}, candidate \"{1}\": the lower bound is above the upper one.");
        const double sds = 2 * normal_quantile((1 + spec_.level) / 2);
        const double width = link_.carry(high, 0, full_).first - link_.carry(low, 0, full_).first;
        if (!std::isfinite(width)) return moments(mean, square((high - low) / sds), row, spec_.mean);
        return {moments(mean, 0, row, spec_.mean).first, square(width / sds)};
    }

    /// `fault` is a sentence in which {0} is the cell, {1} the candidate, and the values follow.
    template <class... Values>
    [[noreturn]] void reject(std::size_t row, const std::string& column, const char* fault,
                             const Values&... values) const {
        throw CellError(say(fault, source_.locate(row, column), spec_.name, values...), row);
    }

private:
    const CandidateSpec& spec_;
    const Table& source_;
    const Link& link_;
    double full_;
    bool keeps_mean_;  ///< A count's link is the log of its mean, whatever the variance.
};

/// Whether a typical value lies among the responses' logarithms, and far below the responses themselves.
bool are_logarithms(const std::vector<double>& values, const std::vector<double>& responses) {
    const double typical = quantile(values, 0.5);
    const double low = quantile(responses, 0.25);
    return typical > std::log(low) && typical < std::log(quantile(responses, 0.75)) && typical < low / 5;
}

void settle_scale(CandidateSpec& spec, const std::vector<double>& centres, Dataset& data) {
    const std::vector<std::size_t> training = data.rows_with(Role::train);
    if (spec.scale == Scale::automatic) {
        std::vector<double> rates = select(data.observed, training);
        for (std::size_t i = 0; i < rates.size(); ++i) rates[i] /= std::exp(data.log_exposure[training[i]]);
        spec.scale = data.family->usual_scale(select(centres, data.usable_rows()), rates);
        const bool has_exposure = std::ranges::any_of(data.log_exposure, [](double value) { return value != 0; });
        const char* reading =
            data.family->exposure && spec.scale == Scale::response
                ? (has_exposure
                       ? "The candidate \"{}\" is read as rates per unit of exposure, and converted to logs (:scale=)."
                       : "The candidate \"{}\" is read as expected counts, and converted to logs (:scale=).")
                : nullptr;
        if (spec.scale == Scale::relative)
            reading =
                "The candidate \"{}\" is read as relative rates, such as Maxent's raw output, and converted to logits "
                "(:scale=).";
        if (data.log_response && are_logarithms(select(centres, training), rates)) {
            spec.scale = Scale::link;
            reading = "The candidate \"{}\" is read as logarithms already (:scale=).";
        }
        if (reading != nullptr) {
            data.warnings.push_back({Warning::candidate_scale, say(reading, spec.name)});
        } else if (data.link().probability && spec.scale != Scale::link) {
            notify(data.warnings, Warning::candidate_scale,
                   "The candidate \"{}\" is read as probabilities from 0 to {}, and converted to logits.", spec.name,
                   divisor_of(spec.scale));
        }
    }
    if (spec.scale != Scale::relative || training.empty()) return;
    if (!data.link().probability) throw UsageError("Relative rates are for a binary response only.");
    // As in Maxent's logistic output, a typical site has even odds.
    std::vector<double> logs;
    for (const std::size_t row : data.usable_rows()) {
        if (centres[row] > 0) logs.push_back(std::log(centres[row]));
    }
    spec.shift = logs.empty() ? 0 : -quantile(logs, 0.5);
}

}  // namespace

Forecasts read_forecasts(CandidateSpec& spec, const Table& source, Dataset& data, bool keeps_gaps) {
    const bool draws = spec.uncertainty == Uncertainty::draws;
    std::vector<const std::vector<double>*> spread;
    spread.reserve(spec.spread.size());
    for (const std::string& name : spec.spread) spread.push_back(&source.numbers(name, data.warnings));
    const std::vector<double>& centres = draws ? *spread.front() : source.numbers(spec.mean, data.warnings);
    settle_scale(spec, centres, data);
    const Converter converter(spec, source, data.link(), data.family->exposure);
    Forecasts result{std::vector<double>(data.rows(), missing), std::vector<double>(data.rows(), missing),
                     std::vector<float>(draws ? data.rows() * spread.size() : 0)};
    std::vector<double> own(spread.size());
    const std::string reason = say("no value from the candidate {}", spec.name);
    for (const std::size_t row : data.usable_rows()) {
        for (std::size_t k = 0; k < own.size(); ++k) own[k] = (*spread[k])[row];
        if (std::isnan(centres[row]) || std::ranges::any_of(own, [](double value) { return std::isnan(value); })) {
            if (!keeps_gaps) data.skip(row, reason);
            continue;
        }
        std::pair<double, double> moments;
        if (draws) {
            for (std::size_t k = 0; k < own.size(); ++k)
                result.particles[row * own.size() + k] = own[k] =
                    converter.moments(own[k], 0, row, spec.spread[k]).first;
            moments = {mean(own), variance(own)};
        } else if (spec.uncertainty == Uncertainty::interval) {
            moments = converter.from_interval(centres[row], own[0], own[1], row);
        } else {
            const bool sd = spec.uncertainty == Uncertainty::sd;
            const double given = own.empty() ? 0 : own[0];
            if (given < 0)
                converter.reject(
                    row, spec.spread[0],
                    sd ? "{0}, candidate \"{1}\": the sd {2} is negative. Correct it, or leave the uncertainty out."
                       : "{0}, candidate \"{1}\": the variance {2} is negative. Correct it, or leave the uncertainty "
                         "out.",
                    given);
            moments = converter.moments(centres[row], sd ? square(given) : given, row, spec.mean);
        }
        std::tie(result.mean[row], result.variance[row]) = moments;
    }
    return result;
}

}  // namespace bsps
