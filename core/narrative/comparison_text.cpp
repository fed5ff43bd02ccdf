#include "core/narrative/comparison_text.h"

#include "core/base/text.h"
#include "core/narrative/json.h"
#include "core/narrative/summary.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

std::string method_word(const Run& run) {
    const Method method = run.settings.engine.method;
    return say(method == Method::mcmc ? "full" : (method == Method::vb ? "quick" : "as published"));
}

std::string change_phrase(const OptionChange& change, const Run& second) {
    if (change.flag == "method") return method_word(second);
    if (among(change.flag, "candidate model covariate")) {
        const std::string& text = change.second.empty() ? change.first : change.second;
        const std::string name = prose_name(second.settings, text.substr(0, text.find('=')));
        return say(change.second.empty() ? "without {}" : (change.first.empty() ? "with {}" : "another {}"), name);
    }
    return change.second.empty() ? say("without {}", change.flag)
                                 : fmt::format("{} {}", change.flag, truncated(change.second, 24));
}

Finding what_differs(const Run& second, const RunComparison& comparison) {
    const RowMatch& rows = comparison.rows;
    const auto count = [](std::size_t number) { return readable(number, 12); };
    const bool has_same_rows = rows.added + rows.removed.size() + rows.changed == 0;
    std::vector<std::string> phrases;
    phrases.reserve(comparison.options.size());
    for (const OptionChange& change : comparison.options) phrases.push_back(change_phrase(change, second));
    return {say("What differs?"),
            sentences({has_same_rows ? say("The rows are the same.")
                                     : say(rows.by_id ? "By their IDs, the rows are {} new, {} changed and {} gone."
                                                      : "By their places, the rows are {} new, {} changed and {} gone.",
                                           count(rows.added), count(rows.changed), count(rows.removed.size())),
                       phrases.empty() ? say("The settings are the same.")
                                       : say("The second run's settings differ: {}.", join(phrases, "; "))})};
}

Finding how_it_foresaw(const Run& first, const RunComparison::NewRows& test) {
    const std::string rows = counted(test.rows, "{} new observation", "{} new observations");
    const std::vector<double>& promised = first.verdicts.plain_scores;
    std::vector<std::string> parts;
    if (first.data->family->classes) {
        parts.push_back(say("On {}, its Brier score is {}.", rows, readable(test.scores[Metric::brier], 2)));
    } else {
        parts.push_back(say("On {}, it was typically off by {}.", rows, miss_text(first, test.mean_miss)));
        if (!promised.empty()) parts.push_back(say("Its own test had given {}.", miss_text(first, promised.front())));
        parts.push_back(
            say("Its {} intervals held {} of them.", percent(first.settings.level), readable(test.inside, 12)));
    }
    parts.push_back(
        say("It cannot have seen these, so no test is more honest, but places that were picked for their doubt are "
            "harder than most."));
    return {say("How well did the earlier run predict the new rows?"), sentences(parts)};
}

Finding which_scores_better(const RunComparison& comparison) {
    const std::string question = say("Is the second run better?");
    if (!comparison.scores) return {question, say("It cannot be told: they were tested on too few of the same rows.")};
    const RunComparison::PairedScores& own = *comparison.scores;
    const Answer answer = own.second_is_better;
    return {
        question,
        sentences({say(answer == Answer::yes ? "Yes." : (answer == Answer::no ? "No, it is worse." : "Not clearly.")),
                   say("On the same {0}, its {1} is {2}, against {3} for the first: a change of {4}, give or take {5}.",
                       counted(own.rows, "{} row", "{} rows"), metric_label(own.metric), readable(own.second),
                       readable(own.first), readable(own.change.value, 2), readable(own.change.margin, 2))}),
        answer == Answer::yes ? Tone::good : (answer == Answer::no ? Tone::bad : Tone::neutral)};
}

Json json_of(const Run& first, const RunComparison& comparison) {
    Json options = Json::array();
    for (const auto& [flag, before, after] : comparison.options)
        options.push_back({{"option", flag}, {"first", before}, {"second", after}});
    const RowMatch& rows = comparison.rows;
    Json result{{"settings", options},
                {"rows",
                 {{"matched_by", rows.by_id ? "id" : "place"},
                  {"shared", rows.shared},
                  {"added", rows.added},
                  {"removed", rows.removed.size()},
                  {"changed", rows.changed}}},
                {"scores", nullptr},
                {"new_rows", nullptr},
                {"warnings", warnings_json(comparison.warnings)}};
    if (const std::optional<RunComparison::PairedScores>& own = comparison.scores)
        result["scores"] = {{"rows", own->rows},
                            {"metric", name_of(own->metric)},
                            {"first", own->first},
                            {"second", own->second},
                            {"change", own->change.value},
                            {"margin", own->change.margin},
                            {"second_is_better", name_of(own->second_is_better)}};
    if (const std::optional<RunComparison::NewRows>& own = comparison.new_rows) {
        Json& test = result["new_rows"] = {{"rows", own->rows}};
        for (const Metric metric : first.data->family->metrics) test[name_of(metric)] = own->scores[metric];
    }
    return result;
}

}  // namespace

std::string run_label(const Project& project, std::size_t index) {
    constexpr std::size_t most_phrases = 2;
    const Run& run = *project.runs.at(index);
    if (!run.name.empty() || index == 0)
        return say("Run {}: {}", index + 1, run.name.empty() ? method_word(run) : run.name);
    const Run& before = *project.runs[index - 1];
    std::vector<std::string> phrases;
    const std::size_t rows = run.table->rows();
    const std::size_t earlier_rows = before.table->rows();
    if (rows > earlier_rows) phrases.push_back(counted(rows - earlier_rows, "{} more row", "{} more rows"));
    if (rows < earlier_rows) phrases.push_back(counted(earlier_rows - rows, "{} fewer row", "{} fewer rows"));
    if (rows == earlier_rows && run.table != before.table) phrases.push_back(say("data read again"));
    for (const OptionChange& change : option_changes(before, run)) phrases.push_back(change_phrase(change, run));
    if (phrases.empty()) phrases.push_back(say("as before"));
    if (phrases.size() > most_phrases) {
        phrases.resize(most_phrases);
        phrases.emplace_back("…");
    }
    return say("Run {}: {}", index + 1, join(phrases, ", "));
}

std::vector<Finding> comparison_findings(const Run& first, const Run& second, const RunComparison& comparison) {
    std::vector<Finding> result{what_differs(second, comparison)};
    if (comparison.new_rows) result.push_back(how_it_foresaw(first, *comparison.new_rows));
    result.push_back(which_scores_better(comparison));
    return result;
}

Headline change_headline(const Run& first, const Run& second, const RunComparison& comparison, const MapView& view) {
    std::string title = say("How the map has changed");
    if (comparison.scores) {
        const Answer answer = comparison.scores->second_is_better;
        title = say(answer == Answer::yes  ? "The new map is more accurate than the one before"
                    : answer == Answer::no ? "The new map is less accurate than the one before"
                                           : "The new map is not clearly more accurate than the one before");
    }
    std::vector<std::string> parts{
        say(view.ramp.empty() ? "The colours show how far the prediction has moved: purple is up, and orange is down."
                              : "The colours show how far the prediction has moved.")};
    if (const std::optional<RunComparison::NewRows>& test = comparison.new_rows; test && !first.data->family->classes)
        parts.push_back(
            say("The earlier map could not know {}. It was typically off by {} there, and its ranges held {} of them.",
                counted(test->rows, "{} new observation", "{} new observations"), miss_text(first, test->mean_miss),
                readable(test->inside, 12)));
    else
        parts.push_back(what_differs(second, comparison).answer);
    return {title, sentences(parts)};
}

std::string comparison_text(const Run& first, const Run& second, const RunComparison& comparison) {
    std::string text;
    for (const Finding& finding : comparison_findings(first, second, comparison))
        text += finding.question + "\n  " + finding.answer + "\n";
    return text;
}

std::string comparison_json(const Run& first, const RunComparison& comparison) {
    return json_text(json_of(first, comparison));
}

std::string update_json(const Run& first, const Run& second, const RunComparison& comparison) {
    Json summary = Json::parse(summary_json(second));
    summary["comparison"] = json_of(first, comparison);
    return json_text(summary);
}

}  // namespace bsps
