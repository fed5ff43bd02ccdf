#include "core/selection/family_choice.h"

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/intake/outlying_rows.h"
#include "core/selection/trials.h"

namespace bsps {
namespace {

/// A normal distribution may put this much of its probability below zero, for a response that is never there.
constexpr double tolerated_negative = 0.01;
/// A smaller gain in the mean log score is not worth a transform.
constexpr double worthwhile_log_score = 0.02;

std::vector<KrigingTrial> try_scales(const std::vector<const Dataset*>& scales, const std::vector<Term>& terms,
                                     const CovariateSource& source, const Settings& settings, const Job& job) {
    constexpr const char* phase = "Trying scales for the response";
    job.report(phase, 0);
    const std::vector<Job> parts = job.renamed(phase).parts(scales.size());
    std::vector<KrigingTrial> trials(scales.size());
    parallel_each(scales.size(),
                  [&](std::size_t k) { trials[k] = KrigingTrial::of(terms, source, *scales[k], settings, parts[k]); });
    return trials;
}

double mean_chance_of_negative(const Forecaster& forecaster) {
    double chance = 0;
    for (const Prediction& prediction : forecaster.predictions)
        chance += forecaster.predictive->below(prediction, 0) / forecaster.predictions.size();
    return chance;
}

}  // namespace

FamilyChoice FamilyChoice::among(Allowed allowed, const std::vector<Term>& terms, const CovariateSource& source,
                                 const Dataset& data, const Settings& settings, const Job& job) {
    const Family found = data.family;
    FamilyChoice as_found{found, say("The response is of the kind: {}.", lower(say(found->label)))};
    const double lowest = std::ranges::min(select(data.observed, data.rows_with(Role::train)));
    if (!found->loggable || settings.log_response || lowest < 0) return as_found;
    // Where a few responses lie far out even in logs, no score can tell a hot spot from noise, and logs would all but
    // wipe it from the map.
    const bool has_outliers = has_outlying_responses(data);
    const bool may_take_logs = allowed.logs && lowest > 0 && !has_outliers;
    const bool may_be_amount = allowed.amount && settings.error_sd.empty() && settings.engine.priors != PriorSet::paper;
    if (!may_be_amount && !may_take_logs) return as_found;

    Dataset logged = data;
    logged.log_response = may_take_logs;
    logged.fill_stand_ins();
    std::vector<const Dataset*> scales{&data};
    if (may_take_logs) scales.push_back(&logged);
    const std::vector<KrigingTrial> trials = try_scales(scales, terms, source, settings, job);
    const KrigingTrial& plain = trials.front();
    Forecaster incumbent = plain.as_stated(data);
    const double negative = mean_chance_of_negative(incumbent);
    const bool is_amount = may_be_amount && negative > tolerated_negative;
    if (is_amount) incumbent = plain.as_amount(data);
    if (may_take_logs) {
        const Forecaster challenger = trials.back().as_stated(logged);
        const Difference gain =
            gain_of(log_scores(challenger, data, plain.rows), log_scores(incumbent, data, plain.rows));
        const double needed = std::max(gain.standard_error, worthwhile_log_score);
        if (gain.value > needed)
            return {.family = found,
                    .reason = say("In cross-validation its logarithm gives better predictions, so that is modelled."),
                    .statistic = gain.value,
                    .threshold = needed,
                    .takes_logs = true};
    }
    std::string reason =
        say(is_amount ? "The response is never negative and comes close to zero, so it is an amount, whose predictions "
                        "and intervals cannot be negative either."
                      : "The response is a measurement that needs no transform.");
    if (has_outliers)
        reason += " " + say("Logarithms were not tried, since they would all but hide its outlying values.");
    return {is_amount ? families::amount() : found, reason, negative, tolerated_negative};
}

}  // namespace bsps
