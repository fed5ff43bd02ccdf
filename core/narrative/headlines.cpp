#include "core/narrative/headlines.h"

#include <filesystem>

#include "core/base/text.h"
#include "core/narrative/dates_text.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

std::string comparison_title(const Run& run, const std::string& rival) {
    const Verdicts& verdicts = run.verdicts;
    if (verdicts.worse) return capitalised(say("{} alone does better than the combined map", rival));
    if (verdicts.better != Answer::yes || warns_of(run.warnings, Warning::in_sample_candidate))
        return say("The combined map is not clearly better than {} alone", rival);
    // The verdict is on squared errors, and the chart shows absolute ones.
    const std::vector<double>& scores = verdicts.plain_scores;
    const bool misses_least = run.data->family->classes || std::ranges::min(scores) == scores.front();
    return say(misses_least ? "The combined map does better than any one model"
                            : "The combined map makes fewer large misses than any one model");
}

}  // namespace

Headline text_headline(const Slide& slide, const Run& run) {
    Headline own{slide.title, slide.caption};
    if (slide.chart != Slide::advice) return own;
    std::vector<std::string> points = reasons_to_trust(run);
    if (const Finding which = which_map_to_use(run); which.tone == Tone::bad)
        points.insert(points.begin(), sentences({which.question, which.answer}));
    return {own.title.empty() ? how_far_to_trust(run).question : own.title,
            own.caption.empty() ? join(points, "\n") : own.caption};
}

Headline comparison_headline(const Run& run) {
    const Verdicts& verdicts = run.verdicts;
    if (std::isnan(verdicts.own_score))
        return {say("The test could not compare the models"), say("They were all alike, so the test says nothing.")};
    const std::string rival = model_name(run, verdicts.best_candidate);
    const double own = verdicts.plain_scores.front();
    const double best = verdicts.plain_scores.at(verdicts.best_candidate + 1);
    const std::string evidence =
        run.data->family->classes
            ? say("Shown one place that has it and one that does not, the combined map picks the right one {} of the "
                  "time, against {} for {}.",
                  readable(100 * own) + "%", readable(100 * best) + "%", rival)
            : say("It is off by {} on average, against {} for {}.", miss_text(run, own), miss_text(run, best), rival);
    return {comparison_title(run, rival), sentences({evidence, test_text(run)})};
}

Headline closeness_headline(const Run& run) {
    return {
        say("The combined map is off by {} on average", miss_text(run, run.verdicts.plain_scores.front())),
        sentences({say("Each dot is an observation that we had set aside. A perfect map would put them all on the "
                       "dashed line."),
                   say("The true value lay within its stated range {} of the time, against the {} intended.",
                       percent(run.verdicts.coverage.value), percent(run.settings.level)),
                   run.approximate() ? say("It comes from a quick calculation, so its ranges are approximate.") : ""})};
}

Headline reliability_headline(const Run& run) {
    const std::string gap = miss_text(run, run.verdicts.miscalibration);
    return {
        say(run.verdicts.calibrated == Answer::no ? "The stated chances are a rough guide only, off by {} on average"
                                                  : "The stated chances are off by {} on average",
            gap),
        say("Each dot is a tenth of the places that we had set aside. Where a line follows the dashed one, things "
            "happen as often as stated.")};
}

Headline drivers_headline(const Run& run) {
    const Finding finding = what_drives_it(run);
    if (!run.drivers.is_noticeable()) return {finding.question, finding.answer};
    const std::string first = capitalised(prose_name(run.settings, run.drivers.covariates.front().name));
    return {say("“{}” tells most about {}", first, response_name(run)), finding.answer};
}

Headline areas_headline(const Run& run, const AreaMeans& means) {
    if (means.areas.empty()) return {};
    const AreaMeans::Area& highest = *std::ranges::max_element(
        means.areas, {}, [](const auto& area) { return std::fmax(area.predicted, -infinity); });
    const char* title =
        means.areas.size() > 1 ? "{1} is highest in {0}, at {2} on average" : "{1} in {0} is {2} on average";
    return {capitalised(say(title, prose_name(run.settings, highest.name),
                            say(run.data->link().response_caption, response_name(run)),
                            value_text(run, highest.predicted, highest.upper - highest.lower))),
            how_areas_differ(run, means).answer, means.areas.size() == 1};
}

Headline series_headline(const Run& run, const std::string& place, const std::vector<Series::Step>& steps) {
    const Finding finding = how_it_changes(run, place, steps);
    const auto highest = std::ranges::max_element(
        steps, {}, [](const Series::Step& step) { return std::fmax(step.predicted, -infinity); });
    if (highest == steps.end() || std::isnan(highest->predicted) || !run.recipe.dates)
        return {finding.question, finding.answer};
    const bool is_day = run.recipe.dates->unit >= DateUnit::day;
    return {capitalised(say(is_day ? "{}: {} was highest on {}" : "{}: {} was highest in {}",
                            prose_name(run.settings, place), response_name(run),
                            run.recipe.dates->in_words(highest->date))),
            finding.answer};
}

std::string document_title(const Project& project, const Run& run) {
    const bool is_own =
        !project.title.empty() && project.title != std::filesystem::path(run.table->file_name()).stem().string();
    return is_own ? project.title : say("A map of {}", response_name(run));
}

std::string sources_text(const Run& run) {
    return say("Made from {} by combining {}.",
               counted(run.data->rows_with(Role::train).size(), "{} observation", "{} observations"),
               counted(run.data->names.size(), "{} model", "{} models"));
}

}  // namespace bsps
