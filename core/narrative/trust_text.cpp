#include "core/narrative/trust_text.h"

#include "core/analysis/map_points.h"
#include "core/base/text.h"
#include "core/io/text/date_text.h"
#include "core/project/wording.h"

namespace bsps {
namespace {

/// A candidate that is clearly the most accurate at fewer of the sites than this is not named.
constexpr double least_winning_share = 0.02;
constexpr std::size_t most_named_models = 3;

std::string unquoted_listing(const std::vector<std::string>& names, std::size_t most = 4) {
    std::string text = listing(names, most);
    std::erase(text, '"');
    return text;
}

/// The training rows that stand on the map of the most accurate model: for each candidate those where it clearly is,
/// and last those where none is.
std::vector<Rows> rows_by_winner(const Run& run) {
    const std::vector<float> winners = MapPoints::of(run, {.layer = LayerId::most_accurate}, {}).values;
    std::vector<Rows> rows(run.data->names.size() + 1);
    for (const std::size_t row : run.data->rows_with(Role::train)) {
        if (!std::isnan(winners[row])) rows[static_cast<std::size_t>(winners[row])].push_back(row);
    }
    return rows;
}

std::vector<double> shares_of_all(const std::vector<Rows>& groups) {
    double all = 0;
    for (const Rows& rows : groups) all += rows.size();
    std::vector<double> shares(groups.size() - 1);
    for (std::size_t j = 0; j < shares.size(); ++j) shares[j] = groups[j].size() / std::max(all, 1.0);
    return shares;
}

std::string edge_text(const Trend& trend, double edge) {
    if (trend.holds_dates) return iso_date(edge);
    // Most four-digit covariates with round edges are years, which have no separator.
    return edge == std::round(edge) && std::abs(edge) < 10'000 ? exact_text(edge) : readable(edge, 6);
}

/// Such as "where height is below 800", for steps that follow each other, or for any of a category.
std::string lead_clause(const Run& run, const Trend& trend, const Rows& steps) {
    const std::string name = prose_name(run.settings, trend.name);
    const Trend::Step& first = trend.steps[steps.front()];
    const Trend::Step& last = trend.steps[steps.back()];
    const bool is_everywhere = steps.size() == trend.steps.size();
    if (trend.kind == CovariateKind::season) {
        const auto month = [](const Trend::Step& step) { return month_name(static_cast<std::size_t>(step.from)); };
        if (is_everywhere) return say("in every month with readings");
        return steps.size() == 1 ? say("in {0}", month(first)) : say("from {0} to {1}", month(first), month(last));
    }
    if (is_everywhere) return say("at all values of {}", name);
    if (trend.kind == CovariateKind::category) {
        std::vector<std::string> labels;
        for (const std::size_t k : steps) labels.push_back(step_text(run, trend, trend.steps[k]));
        return say("where {} is {}", name, join(labels, say(" or ")));
    }
    if (std::isinf(first.from)) return say("where {} is below {}", name, edge_text(trend, last.below));
    if (std::isinf(last.below)) return say("where {} is {} or more", name, edge_text(trend, first.from));
    return say("where {} is from {} to {}", name, edge_text(trend, first.from), edge_text(trend, last.below));
}

/// One sentence for each of the longest leads, without its full stop. Each candidate has its turn before any has a
/// second.
std::vector<std::string> lead_sentences(const Run& run, const Trend& trend) {
    std::vector<Trend::Lead> leads;
    std::vector<Trend::Lead> further;
    for (const Trend::Lead& lead : trend.leads) {
        const auto earlier = std::ranges::find(leads, lead.candidate, &Trend::Lead::candidate);
        if (earlier != leads.end() && trend.kind == CovariateKind::category) {
            earlier->steps.push_back(lead.steps.front());
        } else {
            (earlier == leads.end() ? leads : further).push_back(lead);
        }
    }
    leads.insert(leads.end(), further.begin(), further.end());
    std::vector<std::string> all;
    for (const Trend::Lead& lead : std::span(leads).first(std::min(leads.size(), most_named_models)))
        all.push_back(capitalised(
            say(run.data->names.size() == 2 ? "{0} is the more accurate {1}" : "{0} is the most accurate {1}",
                model_name(run, lead.candidate), lead_clause(run, trend, lead.steps))));
    if (all.empty())
        all.push_back(trend.kind == CovariateKind::season
                          ? say("No model is clearly the most accurate in any month")
                          : say("No model is clearly the most accurate at any value of {}", trend_name(run, trend)));
    return all;
}

std::string following_text(const Run& run, std::size_t covariate) {
    static constexpr std::array texts{"The weights follow {}.", "The weights do not follow {}.",
                                      "It is not clear whether the weights follow {}."};
    const WeightColumn& column = run.recipe.weight_columns[covariate];
    return say(texts.at(static_cast<std::size_t>(run.following[covariate].answer)),
               column.kind == CovariateKind::season ? say("the season") : prose_name(run.settings, column.name));
}

/// What a trend's chart says after its first sentence.
std::string trend_details(const Run& run, const Trend& trend) {
    std::vector<std::string> parts = lead_sentences(run, trend);
    parts.erase(parts.begin());
    for (std::string& part : parts) part = with_full_stop(part);
    const auto followed = std::ranges::find(run.recipe.weight_columns, trend.name, &WeightColumn::name);
    if (followed != run.recipe.weight_columns.end() && followed->kind == trend.kind)
        parts.push_back(following_text(run, followed - run.recipe.weight_columns.begin()));
    if (run.own_errors.footing() != Footing::fair) parts.push_back(accuracy_basis(run));
    return sentences(parts);
}

std::vector<std::string> droppable_names(const Run& run) {
    std::vector<std::string> names;
    for (std::size_t j = 0; j < run.omissions.each.size(); ++j) {
        if (run.omissions.could_drop(j)) names.push_back(model_name(run, j));
    }
    return names;
}

/// Of the candidate that adds most among those that are needed, or of the one that adds least.
std::string cost_text(const Run& run, bool of_most) {
    Rows candidates = indices(run.omissions.each.size());
    std::erase_if(candidates, [&](std::size_t j) { return of_most && !run.omissions.is_needed(j); });
    if (candidates.empty()) return {};
    const auto change = [&](std::size_t j) { return (of_most ? 1 : -1) * run.omissions.each[j].value; };
    const std::size_t chosen = std::ranges::max(candidates, {}, change);
    const Estimate& cost = run.omissions.each[chosen];
    if (!of_most)
        return capitalised(say("{} adds least, but without it the errors could still grow by {}.",
                               model_name(run, chosen), percent(cost.value + cost.margin)));
    return capitalised(say("{} is needed: without it, the errors would grow by {}, give or take {}.",
                           model_name(run, chosen), percent(cost.value), percent(cost.margin)));
}

std::string stand_in_text(const Run& run) {
    std::vector<std::string> parts;
    for (const Omissions::Pair& pair : run.omissions.stand_ins) {
        if (parts.size() < 2)
            parts.push_back(
                capitalised(say("{} and {} stand in for each other: without both, the errors would grow by about {}.",
                                model_name(run, pair.first), model_name(run, pair.second), percent(pair.both.value))));
    }
    return sentences(parts);
}

}  // namespace

std::vector<double> winning_shares(const Run& run) {
    return run.data->names.size() == 1 ? std::vector{1.0} : shares_of_all(rows_by_winner(run));
}

bool has_one_winner(const Run& run) {
    constexpr std::size_t most_counted_rows = 5000;
    std::vector<double> counts(run.data->names.size() + 1);
    for (const std::size_t row : spread_indices(run.data->rows(), most_counted_rows)) {
        if (run.data->roles[row] == Role::skipped) continue;
        const bool is_clear = run.results.most_accurate_probability[row] >= Accuracy::clear_probability;
        ++counts[is_clear ? static_cast<std::size_t>(run.results.most_accurate[row]) : counts.size() - 1];
    }
    return std::ranges::max(counts) >= (1 - least_winning_share) * mean(counts) * counts.size();
}

std::string accuracy_basis(const Run& run) {
    const OwnErrors& errors = run.own_errors;
    if (errors.footing() == Footing::flattered)
        return say(
            "One model had already seen the answers, and none were set aside, so the models cannot be compared "
            "fairly.");
    if (errors.footing() == Footing::too_few)
        return say("Too few observations have a value from every model to compare them.");
    const std::string rows = counted(errors.rows().size(), "{} observation", "{} observations");
    const auto is_unknown = [](const CandidateSpec& spec) {
        return spec.model.empty() && spec.fitted == Provenance::unknown;
    };
    if (errors.held_out()) return say("This rests on each model's errors at {} that we had set aside.", rows);
    return say(std::ranges::any_of(run.recipe.candidates, is_unknown)
                   ? "This rests on each model's errors at {}, and assumes that the models had not seen those."
                   : "This rests on each model's errors at {} that it had not seen.",
               rows);
}

Finding which_is_most_accurate(const Run& run) {
    const std::string question = say("Which model should you trust, and where?");
    if (run.data->names.size() == 1) return {question, say("There is only one model, {}.", model_name(run, 0))};
    if (run.own_errors.footing() != Footing::fair)
        return {question, sentences({say("It cannot be told."), accuracy_basis(run)})};
    const std::vector<Rows> won = rows_by_winner(run);
    const std::vector<double> shares = shares_of_all(won);
    Rows order = indices(shares.size());
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t j) { return shares[j]; });
    std::vector<std::string> parts;
    for (const std::size_t j : std::span(order).first(std::min(order.size(), most_named_models))) {
        if (shares[j] < least_winning_share) break;
        parts.push_back(say(parts.empty() ? "On its own, {0} is clearly the most accurate at {1} of the sites."
                                          : "At another {1}, it is {0}.",
                            model_name(run, j), percent(shares[j])));
        if (shares[j] <= 0.7) parts.push_back(whereabouts(*run.data, run.data->rows_with(Role::train), won[j]));
    }
    const double undecided = 1 - mean(shares) * shares.size();
    if (parts.empty()) {
        parts.push_back(say("No model is clearly the most accurate in any sizeable part of the map."));
        if (const Ranking& overall = run.overall_ranking; overall.is_clear)
            parts.push_back(say("Over the whole map, {} is.", model_name(run, overall.best)));
    } else if (undecided >= least_winning_share) {
        parts.push_back(say("At {} of the sites there is no clear difference.", percent(undecided)));
    }
    if (!run.trends.empty() && run.trends.front().changes_lead())
        parts.push_back(with_full_stop(lead_sentences(run, run.trends.front()).front()));
    parts.push_back(accuracy_basis(run));
    return {question, sentences(parts)};
}

std::string step_text(const Run& run, const Trend& trend, const Trend::Step& step) {
    const auto position = static_cast<std::size_t>(std::fmax(step.from, 0));
    if (trend.kind == CovariateKind::season) return month_name(position);
    if (trend.kind == CovariateKind::category) return prose_name(run.settings, trend.categories.at(position));
    if (std::isinf(step.from)) return say("under {}", edge_text(trend, step.below));
    if (std::isinf(step.below)) return say("{} or more", edge_text(trend, step.from));
    return say("{} to {}", edge_text(trend, step.from), edge_text(trend, step.below));
}

std::string trend_name(const Run& run, const Trend& trend) {
    return trend.kind == CovariateKind::season ? say("month") : prose_name(run.settings, trend.name);
}

Finding why_there(const Run& run, std::size_t trend) {
    const Trend& own = run.trends.at(trend);
    return {say("Does the best model change with {}?",
                own.kind == CovariateKind::season ? say("the season") : trend_name(run, own)),
            sentences({with_full_stop(lead_sentences(run, own).front()), trend_details(run, own)})};
}

Headline trend_headline(const Run& run, std::size_t trend) {
    const Trend& own = run.trends.at(trend);
    return {
        lead_sentences(run, own).front(),
        sentences(
            {trend_details(run, own),
             say("Above is how far off each model is on its own, and below how much it counts in the combined map."),
             own.leads.empty() ? "" : say("A tint marks a stretch over which one is clearly the best.")})};
}

Finding what_weights_follow(const Run& run) {
    std::vector<std::string> parts;
    parts.reserve(run.following.size());
    for (std::size_t c = 0; c < run.following.size(); ++c) parts.push_back(following_text(run, c));
    return {say("Do the weights follow their covariates?"), sentences(parts)};
}

Finding what_each_adds(const Run& run) {
    const std::string question = say("Which model could be dropped?");
    if (run.data->names.size() == 1) return {question, say("There is only one model, {}.", model_name(run, 0))};
    if (run.omissions.each.empty()) return {question, say("These rows cannot tell.")};
    const std::vector<std::string> droppable = droppable_names(run);
    std::vector<std::string> parts{say("None safely."), cost_text(run, false)};
    if (!droppable.empty())
        parts = {capitalised(say(droppable.size() == 1
                                     ? "{} could be dropped: without it, the errors would grow by less than {}."
                                     : "Any one of these could be dropped: {}. The errors would grow by less than {}.",
                                 unquoted_listing(droppable), percent(Omissions::tolerated)))};
    parts.push_back(stand_in_text(run));
    parts.push_back(cost_text(run, true));
    parts.push_back(say(run.data->family->background ? "Errors here are places that are put in the wrong order."
                                                     : "Errors here are squared, so that large ones count for more."));
    return {question, sentences(parts)};
}

Headline omissions_headline(const Run& run) {
    const std::vector<std::string> droppable = droppable_names(run);
    std::string title = say("No model can safely be dropped");
    if (droppable.size() == 1) title = capitalised(say("{} could be dropped", droppable.front()));
    if (droppable.size() > 1) title = say("Any one of these could be dropped: {}", unquoted_listing(droppable, 3));
    return {title,
            sentences(
                {say("Each dot is how much the errors of the combined map would grow without that model, and each line "
                     "is the margin of that."),
                 droppable.empty() ? cost_text(run, false) : "", stand_in_text(run)})};
}

std::string need_text(const Run& run, std::size_t candidate) {
    if (run.omissions.could_drop(candidate)) return say("Could be dropped");
    return run.omissions.is_needed(candidate) ? say("Needed") : say("Not clear");
}

std::string change_text(double share) {
    const double rounded = std::round(1000 * share) / 10 + 0.0;  // never -0.0
    return fmt::format("{}{:.{}f}%", rounded < 0 ? "−" : "+", std::abs(rounded), std::abs(rounded) < 10 ? 1 : 0);
}

std::vector<TextColumn> candidate_columns(const Run& run) {
    std::vector<TextColumn> columns{{say("Model")},           {say("Own error")}, {say("Mean weight")},
                                    {say("Loss without it")}, {say("Margin")},    {say("Verdict")}};
    const auto add = [&](std::size_t column, double number, const std::string& text) {
        columns[column].numbers.push_back(number);
        columns[column].cells.push_back(text);
    };
    for (std::size_t j = 0; j < run.omissions.each.size(); ++j) {
        const Estimate& cost = run.omissions.each[j];
        columns.front().cells.push_back(model_name(run, j));
        add(1, run.overall_ranking.errors[j], miss_text(run, run.overall_ranking.errors[j]));
        add(2, run.mean_weights[j], weight_text(run.mean_weights[j]));
        add(3, cost.value, change_text(cost.value));
        add(4, cost.margin, fmt::format("± {:.1f}%", 100 * cost.margin));
        columns.back().cells.push_back(need_text(run, j));
    }
    return columns;
}

}  // namespace bsps
