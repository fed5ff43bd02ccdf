#include "core/analysis/against_fit.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/candidates/formula.h"
#include "core/intake/dates.h"

namespace bsps {
namespace {

using Values = std::vector<double>;
constexpr std::size_t fewest_to_judge = 20;

Values present(Values values) {
    std::erase_if(values, [](double value) { return std::isnan(value); });
    return values;
}

template <class Test>
double share_of(const Values& values, Test test) {
    return static_cast<double>(std::ranges::count_if(values, test)) / values.size();
}

/// The factor between two sets of values at the same places, if they are plainly one quantity. A shift is no sign of
/// other units, since a scenario is one.
double factor_between(const Values& before, const Values& now) {
    std::vector<std::size_t> both = indices(now.size());
    std::erase_if(both, [&](std::size_t i) { return std::isnan(before[i] + now[i]); });
    const Values first = select(before, both);
    const Values second = select(now, both);
    const double likeness = both.size() < fewest_to_judge ? 0 : correlation(first, second);
    return std::abs(likeness) > 0.95 ? std::copysign(std::sqrt(variance(second) / variance(first)), likeness) : missing;
}

/// Whether the new values lie mostly far beyond the old ones, nearly all beyond them, or all among the smallest few.
bool lie_elsewhere(const Values& before, const Values& now) {
    const auto [low, high] = std::ranges::minmax(before);
    const double width = high - low;
    if (!(width > 0)) return false;
    if (share_of(now, [&](double value) { return value < low - width || value > high + width; }) >
        (now.size() < fewest_to_judge ? 0.9 : 0.4))
        return true;
    if (now.size() >= fewest_to_judge &&
        share_of(now, [&](double value) { return value < low || value > high; }) > 0.95)
        return true;
    const double largest = std::max(-std::ranges::min(now), std::ranges::max(now));
    return now.size() >= fewest_to_judge && variance(now) > 0 && largest <= 0.125 * std::max(-low, high) &&
           share_of(before, [&](double value) { return std::abs(value) <= largest; }) < 0.3;
}

void check_units(const std::string& subject, const Values& paired, const Comparison& values, Notices& warnings) {
    const Values before = present(paired);
    const Values now = present(values.now);
    if (before.empty() || now.empty()) return;
    const double factor = values.at_training.empty() ? missing : factor_between(paired, values.at_training);
    if (factor > 1.7 || factor < 1 / 1.7) {
        notify(warnings, Warning::changed_units,
               "{} in {} varies {} times as much as it did at the fit, at the same places. It may be in other units. "
               "Convert it, or the predictions will be wrong.",
               subject, values.file, readable(factor, 2));
    } else if (std::isnan(factor) ? lie_elsewhere(before, now) : lie_elsewhere(before, present(values.at_training))) {
        const auto [low, high] = std::ranges::minmax(now);
        const auto [least, most] = std::ranges::minmax(before);
        const int digits = digits_for_range(least, most);
        notify(warnings, Warning::changed_units,
               "{} in {} runs from {} to {}, and its range at the fit was {} to {}. Check its units: the fit says "
               "little about such values.",
               subject, values.file, readable(low, digits), readable(high, digits), readable(least, digits),
               readable(most, digits));
    }
}

void check_scale(const CandidateSpec& trained, const Values& before, const Comparison& values) {
    const Values now = present(values.now);
    const auto like_probability = [](double value) { return value >= 0 && value <= 1; };
    const auto fraction = [](double value) { return value > 0 && value < 1; };
    if (now.empty() || !std::ranges::all_of(now, like_probability) || std::ranges::none_of(now, fraction)) return;
    // Neighbouring values are alike, so a hundred count as a few.
    const double chance = std::pow(share_of(before, like_probability), std::min<double>(now.size(), 6));
    if (chance < 0.02)
        refuse(
            "The candidate \"{0}\" was on the scale \"{1}\" at the fit, but all its values in {2} lie between 0 and 1. "
            "Say which scale they are on (:scale=probability or :scale={1}).",
            trained.name, name_of(trained.scale), values.file);
}

}  // namespace

std::vector<std::size_t> compared_rows(const Run& run) {
    const Rows training = run.data->rows_with(Role::train);
    return select(training, spread_indices(training.size(), 2000));
}

void check_candidate(const Run& run, const std::string& name, const Comparison& values, bool scale_stated,
                     Notices& warnings) {
    if (scale_stated) return;
    const CandidateSpec& trained = *std::ranges::find(run.recipe.candidates, name, &CandidateSpec::name);
    const Table& source = trained.attachment ? *trained.attachment->values : *run.table;
    const Values before =
        select(source.column(trained.mean.empty() ? trained.spread.front() : trained.mean).numbers, compared_rows(run));
    if (run.data->link().probability && trained.scale != Scale::response && trained.scale != Scale::relative)
        check_scale(trained, present(before), values);
    check_units(say("The candidate \"{}\"", name), before, values, warnings);
}

void check_spread(const Run& run, const CandidateSpec& spec, const Comparison& values, Notices& warnings) {
    const CandidateSpec& trained = *std::ranges::find(run.recipe.candidates, spec.name, &CandidateSpec::name);
    const auto is_single = [](const CandidateSpec& each) {
        return each.uncertainty == Uncertainty::variance || each.uncertainty == Uncertainty::sd;
    };
    if (!is_single(spec) || !is_single(trained) || spec.scale != trained.scale) return;
    const auto sd = [](const CandidateSpec& each, const Values& stated, double share) {
        return std::pow(quantile(stated, share), each.uncertainty == Uncertainty::sd ? 1 : 0.5);
    };
    const Values& before =
        (trained.attachment ? *trained.attachment->values : *run.table).column(trained.spread.front()).numbers;
    const Values some = select(before, compared_rows(run));
    // A model may well be a few times less sure away from its data.
    const double now = sd(spec, values.now, 0.5);
    if (now > 8 * sd(trained, some, 0.95) || now < sd(trained, some, 0.05) / 8)
        notify(warnings, Warning::changed_units,
               "The candidate \"{}\" in {} has a typical sd of {}, and had {} at the fit. Check the units of its {}.",
               spec.name, values.file, readable(now), readable(sd(trained, some, 0.5)), name_of(spec.uncertainty));
}

void check_covariate(const Run& run, const std::string& name, const Comparison& values, Notices& warnings) {
    const auto takes_its_numbers = [&](const auto& model) {
        const std::vector<Term> terms = Formula::parse(model->formula).terms;
        const auto term = std::ranges::find(terms, name, &Term::column);
        return term != terms.end() && model->terms.at(term - terms.begin()).levels.empty();
    };
    const auto is_followed = [&](const WeightColumn& own) {
        return own.name == name && own.kind == CovariateKind::number;
    };
    if (std::ranges::none_of(run.models, takes_its_numbers) &&
        std::ranges::none_of(run.recipe.weight_columns, is_followed) &&
        std::ranges::count(date_terms(run.recipe), name, &Term::column) == 0)
        return;
    const Column& trained = *CovariateSource{*run.table, run.recipe.covariates}.find(name).second;
    if (!trained.holds_dates())
        check_units(say("The covariate \"{}\"", name), select(trained.numbers, compared_rows(run)), values, warnings);
}

}  // namespace bsps
