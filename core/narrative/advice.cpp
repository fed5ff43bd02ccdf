// The findings that a decision rests on, as opposed to those about the fit.
#include <set>

#include "core/analysis/new_rows.h"
#include "core/assessment/cutoff.h"
#include "core/base/text.h"
#include "core/io/date_column.h"
#include "core/narrative/dates_text.h"
#include "core/narrative/findings.h"
#include "core/project/wording.h"
#include "core/selection/covariates.h"

namespace bsps {

Finding which_map_to_use(const Run& run) {
    const std::string question = say("Which map should you use?");
    const Verdicts& verdicts = run.verdicts;
    const std::string best = model_name(run, verdicts.best_candidate);
    if (warns_of(run.warnings, Warning::not_converged))
        return {question, say("None yet. The calculation had not settled, and the map could still change."), Tone::bad};
    if (verdicts.worse)
        return {question, say("That of the model {} alone. In our test it did better than the combined map.", best),
                Tone::bad};
    if (warns_of(run.warnings, Warning::wild_predictions))
        return {question, say("Not this one. Some of its values are far off, so its models need checking first."),
                Tone::bad};
    if (warns_of(run.warnings, Warning::in_sample_candidate))
        return {question, say("This one, with care. One of its models had already seen the answers, so it could not be "
                              "tested fairly.")};
    if (verdicts.better == Answer::yes)
        return {question, say("This one. In our test it did better than the best single model, {}.", best), Tone::good};
    return {question,
            say("This one. Our test found no clear difference between it and the best single model, {}.", best)};
}

std::string test_text(const Run& run) {
    const std::string tested = counted(run.verdicts.rows, "{} observation", "{} observations");
    const auto is_unknown = [](const CandidateSpec& spec) {
        return spec.model.empty() && spec.fitted == Provenance::unknown;
    };
    std::string doubt;
    if (std::ranges::any_of(run.recipe.candidates, is_unknown))
        doubt = say("If the models that it combines had already seen those, the test flatters it.");
    if (warns_of(run.warnings, Warning::in_sample_candidate))
        doubt = say("One of its models had already seen the answers, so the test may flatter it.");
    return sentences({say(run.evaluation ? "We tested the combined map on {} that we had set aside."
                                         : "We tested the combined map on {}, leaving out each in turn.",
                          tested),
                      doubt});
}

std::vector<std::string> reasons_to_trust(const Run& run) {
    const Verdicts& verdicts = run.verdicts;
    const Family family = run.data->family;
    std::vector parts{test_text(run)};
    if (std::isnan(verdicts.own_score)) {
        parts.push_back(say("They were all alike, so the test says nothing."));
    } else if (family->classes) {
        parts.push_back(say(
            "Given one place with a yes and one without, it picks the right one {} of the time. Guessing gives 50%.",
            percent(verdicts.own_score)));
    } else {
        const double miss = verdicts.plain_scores.front();
        parts.push_back(say("It was off by {} on average.", miss_text(run, miss)));
        // The map's errors are taken to have the shape of the test's.
        if (run.expected && miss > 0)
            parts.push_back(say("Over the whole map, expect about {}.",
                                miss_text(run, run.expected->rmse * miss / std::sqrt(verdicts.own_score))));
        parts.push_back(say("The true value lay within its stated range {} of the time, against the {} intended.",
                            percent(verdicts.coverage.value), percent(run.settings.level)));
    }
    parts.push_back(question_text(run.tested_on));
    if (run.date_model && !family->classes)
        parts.push_back(say("These errors are of single dates, and not of totals or means."));
    if (family->background) parts.push_back(say("The map ranks places, and its values are not probabilities."));
    if (verdicts.calibrated == Answer::no)
        parts.push_back(say(family->classes ? "Take its percentages as a rough guide only."
                                            : "So it is less sure than it claims."));
    if (warns_of(run.warnings, Warning::biased_predictions))
        parts.push_back(say("Its average is off, so do not use it for totals."));
    if (run.approximate()) parts.push_back(say("It comes from a quick calculation, so its ranges are approximate."));
    if (run.expected && !run.expected->is_tested()) parts.push_back(tested_share_text(run));
    parts.push_back(say("Trust it less where observations are few."));
    std::erase(parts, "");
    return parts;
}

Finding how_far_to_trust(const Run& run) {
    const Verdicts& verdicts = run.verdicts;
    const bool poor = verdicts.calibrated == Answer::no || warns_of(run.warnings, Warning::biased_predictions);
    return {say("How far can you trust it?"), sentences(reasons_to_trust(run)),
            poor ? Tone::bad : (verdicts.calibrated == Answer::yes ? Tone::good : Tone::neutral)};
}

Finding how_alike_are_neighbours(const Run& run) {
    const std::string question = say("How alike are nearby values?");
    const auto& [of_data, of_errors, model] = run.variograms;
    if (std::isnan(model.sill)) return {question, say("There are too few pairs of places to tell.")};
    const double farthest = of_data.points.x.back();
    const std::string nugget = percent(model.nugget / model.at(farthest));
    if (!(model.at(farthest) > 1.1 * model.at(of_data.points.x.front())))
        return {question, say("Hardly more than distant ones: the variogram is flat.")};
    if (model.practical_range() > farthest)
        return {question, say("They grow less alike all the way to {}. The nugget is {} of the variance there.",
                              distance_text(run, farthest), nugget)};
    return {question, say("They are alike up to about {}. The nugget is {} of the variance.",
                          distance_text(run, model.practical_range()), nugget)};
}

std::vector<std::pair<std::string, std::string>> unused_columns(const Run& run) {
    const Table& table = *run.table;
    std::vector<ColumnUse> uses;
    if (run.models.empty()) {
        for (const Column& column : table.columns)
            uses.push_back({.name = column.name, .reason = role_of(column, table, run.settings, run.recipe)});
    } else {
        // Only --auto reads these lists, so they may name what is no column.
        Settings settings = run.settings;
        if (settings.chosen.empty()) settings.also_used = settings.unused = {};
        uses = review_columns(table, settings, run.recipe, *run.judged().data);
    }
    std::set<const Column*> used;
    const CovariateSource source{table, run.recipe.covariates};
    for (const Column* column : time_columns(table, run.recipe.time)) used.insert(column);
    for (const std::string& name : needed_covariates(run)) used.insert(source.find(name).second);
    std::vector<std::pair<std::string, std::string>> result;
    for (const ColumnUse& use : uses) {
        if (!used.contains(source.find(use.name).second))
            result.emplace_back(use.name, use.is_used() ? say("No built-in model has it as a term.") : use.reason);
    }
    return result;
}

Finding what_drives_it(const Run& run) {
    const std::string question = say("What drives {}?", response_name(run));
    const std::vector<Drivers::Covariate>& all = run.drivers.covariates;
    if (all.empty()) return {question, say("This needs a run with models that were built here from covariates.")};
    if (!run.drivers.is_noticeable())
        return {question, say("Nothing that was recorded, to speak of: the map does about as well without any of it.")};
    return {question, sentences({say("“{}” matters most: it accounts for {} of what the recorded conditions tell.",
                                     capitalised(prose_name(run.settings, all[0].name)), percent(all[0].importance)),
                                 all.size() > 1 && all[1].importance > Drivers::noticeable
                                     ? say("After it comes “{}”, with {}.", prose_name(run.settings, all[1].name),
                                           percent(all[1].importance))
                                     : "",
                                 say("This shows what predicts, and not what causes.")})};
}

Finding how_it_responds(const Run& run, std::size_t covariate) {
    const Drivers::Covariate& own = run.drivers.covariates.at(covariate);
    const std::string question =
        say("How does {} change with {}?", response_name(run), prose_name(run.settings, own.name));
    if (own.curve.size() < 2) return {question, say("It has only one value.")};
    const auto at = [&](const auto& position) {
        const std::size_t step = position - own.curve.begin();
        return own.labels.empty() ? readable(own.steps[step], 4) : prose_name(run.settings, own.labels[step]);
    };
    const auto [least, most] = std::ranges::minmax_element(own.curve);
    if (value_text(run, *least) == value_text(run, *most)) return {question, say("Hardly at all.")};
    return {question, say("With all else as it is, the prediction runs from {} at {} to {} at {}.",
                          value_text(run, *least), at(least), value_text(run, *most), at(most))};
}

Finding how_areas_differ(const Run& run, const AreaMeans& means) {
    const auto highest = std::ranges::max_element(
        means.areas, {}, [](const auto& area) { return std::fmax(area.predicted, -infinity); });
    const auto lowest =
        std::ranges::min_element(means.areas, {}, [](const auto& area) { return std::fmin(area.predicted, infinity); });
    const auto text = [&](const char* format, const AreaMeans::Area& area) {
        const double width = area.upper - area.lower;
        return say(format, prose_name(run.settings, area.name), value_text(run, area.predicted, width),
                   value_text(run, area.lower, width), value_text(run, area.upper, width));
    };
    const std::string question = say("How does {} differ between areas?", response_name(run));
    const std::string dates = means.range.dates.empty() ? "" : say("These figures are for: {}.", means.range.text());
    if (highest == lowest) return {question, sentences({text("The mean in {} is {} ({} to {}).", *highest), dates})};
    return {
        question,
        sentences({text("The mean is highest in {}, at {} ({} to {}).", *highest),
                   text("It is lowest in {}, at {} ({} to {}).", *lowest),
                   highest->lower < lowest->upper ? say("Their ranges overlap, so the order could be otherwise.") : "",
                   dates})};
}

Scores scores_at(const Run& run, double cutoff) {
    const Run& judged = run.judged();
    const Rows rows = judged.data->rows_with(run.evaluation ? Role::test : Role::train);
    Scores scores;
    score_cutoff(cutoff, select(judged.results.predicted, rows), select(judged.data->observed, rows), scores);
    return scores;
}

Finding what_cutoff_does(const Run& run, double cutoff) {
    const Scores scores = scores_at(run, cutoff);
    return {
        say("Where should yes begin?"),
        sentences({say("A cutoff of {} finds {} of the yeses (sensitivity) and rules out {} of the rest (specificity), "
                       "so the TSS is {:.2f}.",
                       readable(cutoff), percent(scores[Metric::sensitivity]), percent(scores[Metric::specificity]),
                       scores[Metric::tss]),
                   say(run.evaluation
                           ? "This is measured on the held-out rows."
                           : "No rows were held out, so this is measured on the training rows, which flatter it.")})};
}

}  // namespace bsps
