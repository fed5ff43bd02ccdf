#include "core/narrative/summary.h"

#include "core/base/text.h"
#include "core/narrative/findings.h"
#include "core/narrative/model_text.h"
#include "core/narrative/trust_text.h"
#include "core/settings/options.h"

namespace bsps {
namespace {

std::string finding_text(const Finding& finding) {
    return fmt::format("{}\n  {}\n", finding.question, finding.answer);
}

std::size_t label_width(const ScoreTable& table) {
    std::size_t width = 0;
    for (const ScoreLine& line : table) width = std::max(width, line.label().size());
    return width;
}

std::string method_text(const Run& run) {
    const EngineOptions& engine = run.settings.engine;
    std::vector parts{name_of(engine.method), say("{} priors", name_of(engine.priors)),
                      engine.neighbours == all_neighbours
                          ? say("dense process")
                          : counted(engine.neighbours, "{} neighbour", "{} neighbours")};
    if (run.convergence)
        parts.push_back(say("{} in {}", counted(run.posterior->total_draws(), "{} draw", "{} draws"),
                            counted(run.posterior->chains.size(), "{} chain", "{} chains")));
    if (engine.kernel) parts.push_back(say("{} kernel", name_of(*engine.kernel)));
    if (engine.restraint > 1) parts.push_back(say("restraint {}", engine.restraint));
    parts.push_back(say("seed {}", engine.seed));
    return join(parts, ", ");
}

}  // namespace

std::string metric_label(Metric metric) {
    static constexpr std::array labels{"MSE",         "MAE",         "CRPS",     "Coverage",    "Interval length",
                                       "AUC",         "Brier score", "Log loss", "Boyce index", "Cutoff",
                                       "Sensitivity", "Specificity", "TSS"};
    return say(labels.at(static_cast<std::size_t>(metric)));
}

std::string metric_text(Metric metric, double value) {
    if (!std::isfinite(value)) return "–";
    if (metric == Metric::coverage || metric == Metric::sensitivity || metric == Metric::specificity)
        return fmt::format("{:.1f}%", 100 * value);
    if (metric == Metric::auc || metric == Metric::boyce || metric == Metric::tss) return fmt::format("{:.3f}", value);
    return value >= 1e-4 && value < 100 ? fmt::format("{:#.3g}", value) : readable(value);
}

std::string scores_text(const ScoreTable& table, Family family) {
    const std::size_t width = label_width(table);
    std::string text(width, ' ');
    const auto cell = [](Metric metric, const std::string& value) {
        return fmt::format("  {:>{}}", value, std::max<std::size_t>(metric_label(metric).size(), 10));
    };
    for (const Metric metric : family->metrics) text += cell(metric, metric_label(metric));
    for (const ScoreLine& line : table) {
        text += fmt::format("\n{:<{}}", line.label(), width);
        for (const Metric metric : family->metrics) text += cell(metric, metric_text(metric, line.scores[metric]));
    }
    return text + "\n";
}

std::vector<std::pair<std::string, std::string>> run_facts(const Run& run) {
    const Dataset& data = *run.data;

    const auto count = [&](Role role) {
        return readable(static_cast<double>(std::ranges::count(run.judged().data->roles, role)), 12);
    };
    const std::string crs =
        data.crs.code.empty() ? data.crs.name : fmt::format("{} ({})", data.crs.name, data.crs.code);
    std::vector<std::pair<std::string, std::string>> facts{
        {say("Response"),
         say(data.log_response ? "{} ({}, modelled in logs)" : "{} ({})", run.recipe.response, name_of(data.family))},
        {say("Coordinates"),
         say(data.crs.is_plane() ? "{0}, {1} on a plain plane" : "{0}, {1} in {2}", run.recipe.x, run.recipe.y, crs)},
        {say("Rows"), say(run.first_fit ? "{} training, {} held out, {} new, {} skipped; refitted with those held out"
                                        : "{} training, {} held out, {} new, {} skipped",
                          count(Role::train), count(Role::test), count(Role::fresh), count(Role::skipped))},
        {say("Candidates"), join(data.names, ", ")},
        {say("Method"), method_text(run)},
        {say("Model averaging"), say(run.has_bic() ? "weighted by BIC" : "weighted by the training log score")}};
    if (const std::optional<DateAxis>& axis = run.recipe.dates)
        facts.emplace(facts.begin() + 2, say("Dates"),
                      say("{}, from {} to {}", counted(dates_with_rows(run).size(), "{} date", "{} dates"),
                          axis->text(axis->first), axis->text(axis->last)));
    return facts;
}

std::string summary_text(const Run& run) {
    std::string text;
    for (const auto& [label, value] : run_facts(run)) text += fmt::format("{:<17}{}\n", label, value);
    if (run.convergence) {
        text += fmt::format(
            "{:<17}{}\n", say("Diagnostics"),
            say("R-hat {}, median ESS {:.0f}, 5th percentile {:.0f}", readable(run.convergence->rhat_p99, 4),
                run.convergence->ess_median, run.convergence->ess_p05));
    }
    const std::vector<Chosen> chosen = choices_in_force(run.settings);
    if (!chosen.empty()) text += "\n" + say("What was chosen, and why") + "\n";
    for (const Chosen& each : chosen) text += fmt::format("  --{} {}\n    {}\n", each.flag, each.text, each.reason);
    text += "\n" + say("The model") + "\n";
    for (const std::string& line : model_statement(run)) text += fmt::format("  {}\n", line);
    for (const ModelTerm& term : model_terms(run)) text += fmt::format("  {}: {}\n", term.name, prior_text(term.prior));
    const Decisions decisions = run.decisions_beyond_options();
    if (!decisions.empty()) text += "\n" + say("What the data decided") + "\n";
    for (const Decision& decision : decisions) text += fmt::format("  {}\n", decision.text());
    if (run.evaluation) text += "\n" + scores_text(run.evaluation->table, run.data->family);
    if (run.omissions.each.size() > 1) text += "\n" + aligned_text(candidate_columns(run));
    text += "\n";
    for (const Finding& finding : findings(run)) text += finding_text(finding);
    for (std::size_t k = 0; k < run.trends.size(); ++k) {
        if (run.trends[k].changes_lead()) text += finding_text(why_there(run, k));
    }
    if (!std::isnan(run.cutoff)) text += finding_text(what_cutoff_does(run, run.cutoff));
    if (run.swaps) text += finding_text(what_drives_it(run));
    return text;
}

std::string validation_text(const Validation& validation) {
    const ScoreTable table = mean_table(validation.finished());
    const Metric metric = validation.family->metrics.front();
    std::string text =
        fmt::format("{}\n{}\n", scores_text(table, validation.family),
                    say("{} minus that of the combination, with its standard error", metric_label(metric)));
    for (const ScoreLine& line : std::span(table).subspan(1)) {
        const Difference gap = validation.difference(line, metric);
        text += fmt::format("{:<{}}  {:>10} ± {}\n", line.label(), label_width(table), readable(gap.value, 2),
                            readable(gap.standard_error, 2));
    }
    return text + "\n" + finding_text(does_it_hold_up(validation));
}

}  // namespace bsps
