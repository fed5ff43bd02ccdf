#include "core/narrative/dates_text.h"

#include <map>
#include <numeric>

#include "core/base/text.h"
#include "core/intake/dates.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

constexpr std::size_t most_stretches = 24;
constexpr std::size_t fewest_stretches = 3;

std::string duration_text(const DateAxis& axis, double duration) {
    return axis.unit == DateUnit::number ? readable(duration, 2) : say("{} days", readable(duration, 2));
}

/// The run's dates with rows, cut into stretches, and the unit that names those.
std::pair<std::vector<std::vector<double>>, DateUnit> stretches_of(const Run& run, DateUnit own_unit) {
    const std::vector<double> dates = dates_with_rows(run);
    for (const DateUnit whole : {DateUnit::month, DateUnit::year}) {
        if (whole > own_unit) continue;
        std::vector<std::vector<double>> stretches;
        for (const double date : dates) {
            if (stretches.empty() || count_in(whole, stretches.back().front()) < count_in(whole, date))
                stretches.emplace_back();
            stretches.back().push_back(date);
        }
        if (stretches.size() >= fewest_stretches && stretches.size() <= most_stretches) return {stretches, whole};
    }
    std::vector<std::vector<double>> stretches(std::min(dates.size(), most_stretches / 3));
    for (std::size_t k = 0; k < dates.size(); ++k) stretches[k * stretches.size() / dates.size()].push_back(dates[k]);
    return {stretches, own_unit};
}

}  // namespace

std::string question_text(std::optional<TestedOn> tested_on) {
    static constexpr std::array texts{
        "This tests new places on dates that have readings, and not forecasts.",
        "This tests gaps in the stations' own records, and neither new places nor forecasts.",
        "This tests dates without readings, and neither forecasts nor the map between the stations.",
        "This tests forecasts for later dates, and not the map between the stations."};
    return tested_on ? say(texts.at(static_cast<std::size_t>(*tested_on))) : "";
}

std::vector<FieldTerm> field_terms(const Run& run) {
    if (!run.date_model) return {};
    using enum FieldCovariance::Parameter;
    const DateModel& model = *run.date_model;
    const ModelSpec& spec = run.posterior->model;
    const double unit = spec.family->dispersion_role == DispersionRole::noise ? square(spec.scaling.scale) : 1;
    std::vector<FieldTerm> terms;
    const auto add = [&](const char* name, const char* meaning, FieldCovariance::Parameter parameter, double factor) {
        const bool is_lasting = parameter == lasting_variance || parameter == lasting_range;
        terms.push_back({name, say(meaning), factor * model.between.covariance[parameter],
                         is_lasting ? missing : factor * model.carried.covariance[parameter]});
    };
    add("level_variance", "The variance of a date's level", level_variance, unit);
    add("level_memory", "How long a level is remembered", level_memory, 1);
    add("pattern_variance", "The variance of a date's pattern", pattern_variance, unit);
    add("pattern_range", "The range of that pattern", pattern_range, 1);
    add("pattern_memory", "How long a pattern is remembered", pattern_memory, 1);
    add("lasting_variance", "The variance of the lasting pattern", lasting_variance, unit);
    add("lasting_range", "The range of the lasting pattern", lasting_range, 1);
    add("site_variance", "The variance of a station's own drift", site_variance, unit);
    add("site_memory", "How long a drift is remembered", site_memory, 1);
    add("nugget", "The nugget", nugget, unit);
    add("smoothness", "The smoothness, from 0 for exponential to 1 for Matérn 3/2", smoothness, 1);
    terms.push_back({"scale_spread", say("The sd of the log of a date's scale"), model.between.scale_spread,
                     model.carried.scale_spread});
    terms.push_back({"scale_memory", say("How long a scale is remembered"), model.between.scale_memory,
                     model.carried.scale_memory});
    if (model.between.dispersion > 0)
        terms.push_back(
            {"dispersion", say("The dispersion, given the field"), model.between.dispersion, model.carried.dispersion});
    terms.push_back({"blend_slope", say("The slope on the weighted candidates"),
                     1 + model.between.trend[1] / model.covariates.front().scaling.scale, missing});
    return terms;
}

std::vector<std::string> field_statement(const Run& run) {
    if (!run.date_model || !run.recipe.dates) return {};
    std::vector lines{say(
        "Each date has a field of its own, which carries over to the next. At the stations, and on dates without "
        "readings, it is added to the link. Elsewhere it is added to the weighted candidates, and includes a lasting "
        "pattern.")};
    if (!run.chance.shares.empty()) {
        const double most = std::ranges::max(run.chance.shares, {}, [](double share) { return std::abs(share); });
        lines.push_back(say("Comparing the stations within each date has corrected the candidates' shares by up to {}.",
                            readable(std::abs(most), 2)));
        lines.push_back(
            say("Of the weights' variation over the map, {} was the chance of these dates, and is left out.",
                percent(run.chance.of_variation)));
    }
    if (!date_terms(run.recipe).empty())
        lines.push_back(say("Between the stations the field follows {}.", run.recipe.date_covariates));
    for (const FieldTerm& term : field_terms(run)) {
        const auto text = [&](double value) {
            if (term.name.ends_with("range")) return distance_text(run, value);
            return term.name.ends_with("memory") ? duration_text(*run.recipe.dates, value) : readable(value, 2);
        };
        lines.push_back(std::isnan(term.carried) ? say("{}: {} between the stations.", term.meaning, text(term.between))
                                                 : say("{}: {} between the stations, and {} at them.", term.meaning,
                                                       text(term.between), text(term.carried)));
    }
    return lines;
}

ErrorsByPeriod ErrorsByPeriod::of(const Run& run) {
    const Dataset& data = *run.data;
    const auto [stretches, unit] = stretches_of(run, run.recipe.dates.value_or(DateAxis()).unit);
    const DateAxis axis{unit};
    ErrorsByPeriod result;
    std::vector<double> ends;
    for (const std::vector<double>& dates : stretches) {
        result.middles.push_back(std::midpoint(dates.front(), dates.back()));
        const std::string first = axis.text(dates.front());
        const std::string last = axis.text(dates.back());
        result.names.push_back(first == last ? first : say("{} to {}", first, last));
        ends.push_back(dates.back());
    }
    const Predictive& predictive = *run.predictor->predictive();
    const Rows rows = data.usable_rows();
    for (std::size_t j = 0; j < data.candidates.size(); ++j) {
        std::vector<std::vector<double>> squares(stretches.size());
        for (const std::size_t row : rows) {
            if (data.was_filled(j, row)) continue;
            const double guess = predictive.stated({data.candidates[j].mean[row] + data.log_exposure[row]});
            squares[std::ranges::lower_bound(ends, data.dates[row]) - ends.begin()].push_back(
                square(guess - data.observed[row]));
        }
        std::vector<double>& errors = result.errors.emplace_back();
        for (const std::vector<double>& own : squares) errors.push_back(std::sqrt(mean(own)));
    }
    return result;
}

Finding when_is_each_best(const Run& run) {
    const std::string question = say("When is each model nearest to the readings?");
    const ErrorsByPeriod periods = ErrorsByPeriod::of(run);
    std::map<std::size_t, std::vector<std::string>> won;
    std::size_t judged = 0;
    for (std::size_t k = 0; k < periods.names.size(); ++k) {
        const auto error = [&](std::size_t j) { return std::fmin(periods.errors[j][k], infinity); };
        const std::size_t best = std::ranges::min(indices(periods.errors.size()), {}, error);
        if (!std::isfinite(error(best))) continue;
        won[best].push_back(periods.names[k]);
        ++judged;
    }
    if (won.empty()) return {question, say("These rows cannot tell.")};
    const std::size_t usual =
        std::ranges::max_element(won, {}, [](const auto& entry) { return entry.second.size(); })->first;
    std::vector parts{say("Alone, {} has the least error in {} of the {} periods.", model_name(run, usual),
                          won[usual].size(), judged)};
    for (const auto& [j, names] : won) {
        std::string list = listing(names, 3);
        std::erase(list, '"');
        if (j != usual && parts.size() < 4)
            parts.push_back(capitalised(say("{} has it in {}.", model_name(run, j), list)));
    }
    return {question, sentences(parts)};
}

Finding how_it_changes(const Run& run, const std::string& place, const std::vector<Series::Step>& steps) {
    const std::string question =
        say("{}: how does {} change over time?", capitalised(prose_name(run.settings, place)), response_name(run));
    const auto highest = std::ranges::max_element(
        steps, {}, [](const Series::Step& step) { return std::fmax(step.predicted, -infinity); });
    if (highest == steps.end() || std::isnan(highest->predicted) || !run.recipe.dates)
        return {question, say("There is nothing to predict there.")};
    return {question,
            say("The blend is highest on {}, at {} ({} to {}).", run.recipe.dates->text(highest->date),
                value_text(run, highest->predicted), value_text(run, highest->lower), value_text(run, highest->upper))};
}

}  // namespace bsps
