#include "core/narrative/explanation_text.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/narrative/json.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

/// A part below this share of all their sizes is shown among the others.
constexpr double least_shown_part = 0.01;
constexpr std::size_t longest_cell = 30;

std::string cell_in_prose(const Run& run, const std::string& cell) {
    return std::string(truncated(prose_name(run.settings, cell), longest_cell));
}

std::string part_label(const Run& run, const Explanation::Part& part) {
    using enum LinkParts::Kind;
    const std::string name = prose_name(run.settings, part.name);
    if (part.kind == covariate) {
        const std::string own = part.own.empty() ? say("not known") : cell_in_prose(run, part.own);
        return capitalised(part.typical.empty()
                               ? say("{}: {}", name, own)
                               : say("{}: {} (typically {})", name, own, cell_in_prose(run, part.typical)));
    }
    if (part.kind == model) return say("What {} says", name);
    if (part.kind == neighbourhood) return say("The neighbourhood");
    if (part.kind == exposure) return capitalised(prose_name(run.settings, run.recipe.exposure));
    return part.kind == date ? say("The date") : say("Allowance for uncertainty");
}

/// With its covariates typical, a built-in model speaks only of the place. So for a reader its part is the
/// neighbourhood's.
std::vector<Explanation::Part> with_one_location(const Run& run, std::vector<Explanation::Part> parts) {
    const auto is_built_in = [&](const Explanation::Part& part) {
        return part.kind == LinkParts::Kind::model &&
               std::ranges::any_of(run.models, [&](const auto& model) { return model->name == part.name; });
    };
    Explanation::Part& location = *std::ranges::find(parts, LinkParts::Kind::neighbourhood, &Explanation::Part::kind);
    for (const Explanation::Part& part : parts) location.amount += is_built_in(part) ? part.amount : 0;
    std::erase_if(parts, is_built_in);
    return parts;
}

std::string observed_text(const Run& run, std::size_t row) {
    const Dataset& data = *run.data;
    if (data.family->classes) return data.observed[row] > 0.5 ? say("Yes") : say("No");
    const int side = data.censored.empty() ? 0 : data.censored[row].side;
    const std::string value = value_text(run, data.given(row));
    return side == 0 ? value : say(side < 0 ? "under {}" : "over {}", value);
}

Json comparables_json(const Run& run, std::size_t row, const Rows& others) {
    Json list = Json::array();
    for (const std::size_t other : others) {
        list.push_back({{"row", other + 1},
                        {"id", id_of_row(run, other)},
                        {"distance", distance(run.data->places[row], run.data->places[other])},
                        {"observed", run.data->given(other)},
                        {"predicted", run.results.predicted[other]}});
        if (run.recipe.dates) list.back()["date"] = run.recipe.dates->text(run.data->dates[other]);
    }
    return list;
}

}  // namespace

std::vector<ShownPart> shown_parts(const Run& run, const Explanation& explanation, std::size_t most) {
    std::vector<Explanation::Part> parts = with_one_location(run, explanation.parts);
    std::ranges::stable_sort(parts, std::greater(),
                             [](const Explanation::Part& part) { return std::abs(part.amount); });
    double total = 0;
    for (const Explanation::Part& part : parts) total += std::abs(part.amount);
    std::vector<ShownPart> shown;
    double rest = 0;
    for (std::size_t k = 0; k < parts.size(); ++k) {
        const bool has_room = k + 1 < most || parts.size() <= most;
        if (has_room && std::abs(parts[k].amount) >= least_shown_part * total) {
            shown.push_back({part_label(run, parts[k]), parts[k].amount});
        } else {
            rest += parts[k].amount;
        }
    }
    if (std::abs(rest) > 1e-4 * total) shown.push_back({say("All else"), rest});
    return shown;
}

std::string amount_text(const Run& run, double amount) {
    return (amount < 0 ? "−" : "+") + miss_text(run, std::abs(amount));
}

std::string explanation_title(const Run& run, const Explanation& explanation) {
    const std::string name = capitalised(prose_name(run.settings, explanation.name));
    return run.recipe.dates ? say("{}, {}", name, run.recipe.dates->in_words(run.data->dates[explanation.row])) : name;
}

Headline explanation_headline(const Run& run, const Explanation& explanation) {
    const std::size_t row = explanation.row;
    const double width = run.results.upper[row] - run.results.lower[row];
    const auto text = [&](double value) { return value_text(run, value, width); };
    std::vector parts{say(run.approximate() ? "Its approximate {} range is {} to {}." : "Its {} range is {} to {}.",
                          percent(run.settings.level), text(run.results.lower[row]), text(run.results.upper[row]))};
    if (const Role role = run.data->roles[row]; role != Role::fresh)
        parts.push_back(say(role == Role::test ? "The observed value is {}, which the map did not know."
                                               : "The observed value is {}, which helped to make the map.",
                            observed_text(run, row)));
    if (run.data->names.size() > 1 && run.results.most_accurate_probability[row] >= Accuracy::clear_probability)
        parts.push_back(say("On its own, {} is the most accurate model here.",
                            model_name(run, static_cast<std::size_t>(run.results.most_accurate[row]))));
    if (run.results.extrapolation[row] != 0) parts.push_back(say("It lies beyond the data, so take it with care."));
    if (warns_of(run.warnings, Warning::not_converged))
        parts.push_back(say("The calculation had not settled, so it could still change."));
    return {capitalised(say("{0} is predicted at {1}, against {2} in a typical case",
                            say(run.data->link().response_caption, response_name(run)), text(explanation.predicted),
                            text(explanation.base))),
            sentences(parts)};
}

std::vector<TextColumn> guess_columns(const Run& run, const Explanation& explanation, std::size_t most) {
    const std::size_t row = explanation.row;
    std::vector<TextColumn> columns{
        {say("Model"), {say("Combined")}},
        {say("Predicts"), {value_text(run, explanation.predicted)}, {explanation.predicted}},
        {say("Weight"), {""}, {missing}},
        {say("Own error"), {""}, {missing}}};
    Rows order = indices(explanation.guesses.size());
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t j) { return std::abs(run.results.mean[j + 1][row]); });
    for (const std::size_t j : std::span(order).first(std::min(order.size(), most))) {
        columns[0].cells.push_back(capitalised(model_name(run, j)));
        columns[1].cells.push_back(value_text(run, columns[1].numbers.emplace_back(explanation.guesses[j])));
        columns[2].cells.push_back(weight_text(columns[2].numbers.emplace_back(run.results.mean[j + 1][row])));
        columns[3].cells.push_back(miss_text(run, columns[3].numbers.emplace_back(run.results.own_error[j][row])));
    }
    return columns;
}

std::vector<TextColumn> comparable_columns(const Run& run, const Explanation& explanation, std::size_t most) {
    std::vector<TextColumn> columns{{""}, {say("Observation")}, {say("Distance")}, {say("Observed")}};
    const auto add = [&](const std::string& kind, const Rows& rows) {
        for (std::size_t k = 0; k < std::min(rows.size(), most); ++k) {
            const double apart = distance(run.data->places[explanation.row], run.data->places[rows[k]]);
            const std::string name = cell_in_prose(run, row_name(run, rows[k]));
            columns[0].cells.push_back(k == 0 ? kind : "");
            columns[1].cells.push_back(
                run.recipe.dates ? say("{}, {}", name, run.recipe.dates->text(run.data->dates[rows[k]])) : name);
            columns[2].cells.push_back(distance_text(run, columns[2].numbers.emplace_back(apart)));
            columns[3].numbers.push_back(run.data->given(rows[k]));
            columns[3].cells.push_back(observed_text(run, rows[k]));
        }
    };
    add(say("Nearest"), explanation.comparables.nearest);
    add(say("Most similar"), explanation.comparables.similar);
    return columns;
}

std::string attributes_text(const Run& run, const Explanation& explanation, std::size_t most) {
    const auto& all = explanation.attributes;
    std::vector<std::string> parts;
    for (const auto& [name, cell] : std::span(all).first(std::min(all.size(), most))) {
        parts.push_back(say("{}: {}", capitalised(cell_in_prose(run, name)), cell_in_prose(run, cell)));
        replace_all(parts.back(), " ", "\u00A0");
    }
    if (all.size() > most) parts.push_back(say("and {} more", all.size() - most));
    return join(parts, "  ·  ");
}

std::string explanation_text(const Run& run, const Explanation& explanation) {
    const Headline headline = explanation_headline(run, explanation);
    std::vector<TextColumn> parts{
        {say("Part"), {say("A typical case")}},
        {capitalised(response_name(run)), {value_text(run, explanation.base)}, {explanation.base}}};
    for (const auto& [label, amount] : shown_parts(run, explanation, explanation.parts.size())) {
        parts[0].cells.push_back(label);
        parts[1].cells.push_back(amount_text(run, parts[1].numbers.emplace_back(amount)));
    }
    parts[0].cells.push_back(say("Prediction"));
    parts[1].cells.push_back(value_text(run, parts[1].numbers.emplace_back(explanation.predicted)));
    return fmt::format("{}\n{}\n\n{}\n\n{}\n{}\n{}", explanation_title(run, explanation),
                       attributes_text(run, explanation, limits::columns),
                       sentences({with_full_stop(headline.title), headline.caption}), aligned_text(parts),
                       aligned_text(guess_columns(run, explanation, limits::candidates)),
                       aligned_text(comparable_columns(run, explanation, Comparables::count)));
}

std::string explanation_json(const Run& run, const Explanation& explanation) {
    const std::size_t row = explanation.row;
    const Results& results = run.results;
    Json attributes = Json::object();
    for (const auto& [name, cell] : explanation.attributes) attributes[name] = cell;
    Json models = Json::object();
    for (std::size_t j = 0; j < explanation.guesses.size(); ++j)
        models[run.data->names[j]] = {{"predicted", explanation.guesses[j]},
                                      {"weight", results.mean[j + 1][row]},
                                      {"error", results.own_error[j][row]},
                                      {"bias", results.own_bias[j][row]}};
    Json parts;
    Json amounts;
    Json kinds;
    // A candidate keeps its name if a covariate has it too.
    std::vector<std::string> taken = run.data->names;
    for (const Explanation::Part& part : explanation.parts) {
        const std::string name =
            part.kind == LinkParts::Kind::model ? part.name : taken.emplace_back(distinct_name(part.name, taken));
        parts[name] = part.value;
        amounts[name] = part.amount;
        kinds[name] = name_of(part.kind);
    }
    return json_text({{"row", row + 1},
                      {"id", id_of_row(run, row)},
                      {"name", explanation.name},
                      {"date", run.recipe.dates ? Json(run.recipe.dates->text(run.data->dates[row])) : Json()},
                      {"role", name_of(run.data->roles[row])},
                      {"attributes", attributes},
                      {"observed", run.data->given(row)},
                      {"predicted", explanation.predicted},
                      {"lower", results.lower[row]},
                      {"upper", results.upper[row]},
                      {"link", run.data->link().name},
                      {"base", explanation.base},
                      {"parts", parts},
                      {"parts_in_units", amounts},
                      {"part_kinds", kinds},
                      {"models", models},
                      {"most_accurate", run.data->names[static_cast<std::size_t>(results.most_accurate[row])]},
                      {"most_accurate_probability", results.most_accurate_probability[row]},
                      {"nearest", comparables_json(run, row, explanation.comparables.nearest)},
                      {"similar", comparables_json(run, row, explanation.comparables.similar)}});
}

}  // namespace bsps
