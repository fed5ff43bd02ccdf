#include "core/narrative/json.h"

#include "core/analysis/new_rows.h"
#include "core/cartography/legend.h"
#include "core/narrative/dates_text.h"
#include "core/narrative/findings.h"
#include "core/narrative/model_text.h"
#include "core/narrative/summary.h"
#include "core/narrative/trust_text.h"
#include "core/settings/options.h"

namespace bsps {
namespace {

Json rows_json(const Dataset& data) {
    Json rows{{"read", data.rows()}};
    for (const Role role : {Role::train, Role::test, Role::fresh, Role::skipped})
        rows[name_of(role)] = std::ranges::count(data.roles, role);
    return rows;
}

Json diagnostics_json(const Run& run) {
    if (!run.convergence)
        return {{"converged", nullptr}, {"rhat_p99", nullptr}, {"ess_median", nullptr}, {"ess_p05", nullptr}};
    const Convergence& state = *run.convergence;
    return {{"converged", state.converged()},       {"rhat_p99", state.rhat_p99},
            {"ess_median", state.ess_median},       {"ess_p05", state.ess_p05},
            {"divergences", state.divergences},     {"chains", run.posterior->chains.size()},
            {"draws", run.posterior->total_draws()}};
}

Json hyper_json(const Run& run) {
    Json result = Json::object();
    const std::vector<std::string> names = run.hyper_names();
    const Hyper& means = run.predictor->kriger().mean_hyper();
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (i >= hyper_per_surface * means.surfaces() && means.values[i] == 0) continue;  // not part of this model
        const Mixing mixing = run.convergence ? run.convergence->hyper.values[i] : Mixing{missing, missing};
        result[names[i]] = {{"mean", run.reported(i, means.values[i])}, {"rhat", mixing.rhat}, {"ess", mixing.ess}};
    }
    return result;
}

Json model_json(const Run& run) {
    const Dataset& data = *run.data;
    const ModelSpec& model = run.posterior->model;
    Json terms = Json::array();
    for (const ModelTerm& term : model_terms(run)) {
        const bool one_parameter = !term.prior.is_free() || term.prior.kind == Prior::Kind::half_normal_sd;
        const Json parameters = one_parameter ? Json::array({term.prior.a}) : Json::array({term.prior.a, term.prior.b});
        terms.push_back({{"name", term.name},
                         {"meaning", term.meaning},
                         {"prior", prior_text(term.prior)},
                         {"distribution", name_of(term.prior.kind)},
                         {"parameters", parameters}});
    }
    Json bounds = Json::object();
    for (std::size_t j = 0; j < model.bounds.size(); ++j)
        bounds[data.names[j]] = {model.bounds[j].lowest, model.bounds[j].highest};
    return {{"family", name_of(data.family)},
            {"link", data.family->link.name},
            {"transform", data.log_response ? Json("log") : Json()},
            {"bounds", data.bounds ? Json::array({data.bounds->low, data.bounds->high}) : Json()},
            {"weight_sum_sd", model.weight_sum_sd.value_or(missing)},
            {"statement", model_statement(run)},
            {"kernel", name_of(model.kernel)},
            {"terms", terms},
            {"candidate_bounds", bounds},
            {"row_weighting", name_of(model.weighting)},
            {"link_ceiling", model.link_ceiling.value_or(missing)},
            {"sites_with_effects", model.repeated_sites.size()}};
}

Json expected_json(const Run& run) {
    if (!run.expected) return {};
    return {{"rmse", run.expected->rmse},
            {"over", run.expected->over_rows ? "rows" : "cells"},
            {"tested", run.expected->tested}};
}

Json dates_json(const Run& run) {
    if (!run.recipe.dates) return {};
    const DateAxis& axis = *run.recipe.dates;
    Json fields = Json::object();
    for (const FieldTerm& term : field_terms(run)) {
        fields["between_stations"][term.name] = term.between;
        if (!std::isnan(term.carried)) fields["at_stations"][term.name] = term.carried;
    }
    return {{"column", run.recipe.time},
            {"unit", name_of(axis.unit)},
            {"first", axis.text(axis.first)},
            {"last", axis.text(axis.last)},
            {"count", dates_with_rows(run).size()},
            {"fields", fields},
            {"chance_shares", run.chance.shares},
            {"chance_variation", run.chance.of_variation}};
}

Json covariates_json(const Run& run) {
    Json unused = Json::object();
    for (const auto& [name, reason] : unused_columns(run)) unused[name] = reason;
    return {{"used", needed_covariates(run)}, {"unused", unused}};
}

Json accuracy_json(const Run& run) {
    Json candidates = Json::object();
    const std::vector<double> shares = winning_shares(run);
    for (std::size_t j = 0; j < shares.size(); ++j)
        candidates[run.data->names[j]] = {{"error", run.overall_ranking.errors[j]},
                                          {"clearly_most_accurate", shares[j]},
                                          {"colour", fmt::format("#{:06x}", candidate_colour(run, j) & 0xFFFFFFU)}};
    return {{"basis", run.own_errors.held_out() ? "held_out" : "training"},
            {"rows", run.own_errors.rows().size()},
            {"footing", name_of(run.own_errors.footing())},
            {"clear_probability", Accuracy::clear_probability},
            {"candidates", candidates}};
}

Json following_json(const Run& run) {
    Json answers = Json::object();
    for (std::size_t c = 0; c < run.following.size(); ++c)
        answers[run.recipe.weight_columns[c].name] = name_of(run.following[c].answer);
    return answers;
}

Json without_json(const Run& run) {
    Json each = Json::object();
    for (std::size_t j = 0; j < run.data->names.size(); ++j) {
        const bool is_known = j < run.omissions.each.size();
        const Estimate cost = is_known ? run.omissions.each[j] : Estimate();
        each[run.data->names[j]] = {
            {"change", cost.value}, {"margin", cost.margin}, {"could_drop", run.omissions.could_drop(j)}};
    }
    return each;
}

Json stand_ins_json(const Run& run) {
    Json pairs = Json::array();
    for (const auto& [first, second, both] : run.omissions.stand_ins)
        pairs.push_back({{"candidates", Json::array({run.data->names[first], run.data->names[second]})},
                         {"change", both.value},
                         {"margin", both.margin}});
    return pairs;
}

Json trends_json(const Run& run) {
    Json all = Json::array();
    for (std::size_t k = 0; k < run.trends.size(); ++k) {
        const Trend& trend = run.trends[k];
        Json steps = Json::array();
        for (const Trend::Step& step : trend.steps)
            steps.push_back({{"label", step_text(run, trend, step)},
                             {"errors", step.errors},
                             {"weights", step.weights},
                             {"most_accurate", nullptr}});
        for (const Trend::Lead& lead : trend.leads) {
            for (const std::size_t step : lead.steps) steps[step]["most_accurate"] = run.data->names[lead.candidate];
        }
        all.push_back({{"covariate", trend.name}, {"finding", why_there(run, k).answer}, {"steps", steps}});
    }
    return all;
}

Json decisions_json(const Decisions& decisions) {
    Json list = Json::array();
    for (const Decision& each : decisions)
        list.push_back({{"rule", each.rule},
                        {"statistic", each.statistic},
                        {"threshold", each.threshold},
                        {"outcome", each.outcome},
                        {"reason", each.reason_text()}});
    return list;
}

}  // namespace

Json by_line(const ScoreTable& table, const std::function<Json(const ScoreLine&)>& entry) {
    Json result{{"bsps", nullptr}, {"candidates", Json::object()}, {"ensembles", Json::object()}};
    for (const ScoreLine& line : table)
        (line.kind == Entrant::synthesis ? result[line.name] : result[name_of(line.kind)][line.name]) = entry(line);
    return result;
}

Json scores_json(const ScoreTable& table, Family family) {
    return by_line(table, [&](const ScoreLine& line) {
        Json scores;
        for (const Metric metric : family->metrics) scores[name_of(metric)] = line.scores[metric];
        for (const Metric metric : std::span(cutoff_metrics).first(family->classes ? cutoff_metrics.size() : 0))
            scores[name_of(metric)] = line.scores[metric];
        return scores;
    });
}

Json warnings_json(const Notices& warnings) {
    Json list = Json::array();
    for (const Notice& notice : warnings) list.push_back({{"code", name_of(notice.code)}, {"message", notice.message}});
    return list;
}

std::string json_text(const Json& json) {
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string summary_json(const Run& run) {
    const Dataset& data = *run.data;
    const Settings& settings = run.settings;
    Json chosen = Json::array();
    Json reasons = Json::array();
    for (const Chosen& each : choices_in_force(settings)) {
        chosen.push_back("--" + each.flag);
        chosen.push_back(each.text);
        reasons.push_back({{"option", "--" + each.flag}, {"value", each.text}, {"reason", each.reason}});
    }
    Json importance = Json::object();
    Json curves = Json::object();
    for (const Drivers::Covariate& each : run.drivers.covariates) {
        importance[each.name] = each.importance;
        curves[each.name] = {{"at", each.labels.empty() ? Json(each.steps) : Json(each.labels)},
                             {"predicted", each.curve}};
    }
    return json_text({{"family", name_of(data.family)},
                      {"method", name_of(settings.engine.method)},
                      {"priors", name_of(settings.engine.priors)},
                      {"centre", run.posterior->model.scaling.centre},
                      {"crs", data.crs.is_plane() ? Json() : Json(data.crs.text())},
                      {"response", run.recipe.response},
                      {"label", settings.label.empty() ? Json() : Json(settings.label)},
                      {"units", settings.units.empty() ? Json() : Json(settings.units)},
                      {"coordinates", Json::array({run.recipe.x, run.recipe.y})},
                      {"transform", data.log_response ? Json("log") : Json()},
                      {"level", settings.level},
                      {"approximate", run.approximate()},
                      {"rows", rows_json(*run.judged().data)},
                      {"refit", run.first_fit != nullptr},
                      {"sites", run.posterior->sites.size()},
                      {"candidates", data.names},
                      {"scores", run.evaluation ? scores_json(run.evaluation->table, data.family) : Json()},
                      {"verdicts",
                       {{"better", name_of(run.verdicts.better)},
                        {"weights_vary", name_of(run.verdicts.weights_vary)},
                        {"calibrated", name_of(run.verdicts.calibrated)},
                        {"basis", run.evaluation ? "held_out" : "leave_one_out"},
                        {"tested_on", run.tested_on ? Json(name_of(*run.tested_on)) : Json()}}},
                      {"accuracy", accuracy_json(run)},
                      {"weights_follow", following_json(run)},
                      {"why", trends_json(run)},
                      {"without", without_json(run)},
                      {"stand_ins", stand_ins_json(run)},
                      {"dates", dates_json(run)},
                      {"expected", expected_json(run)},
                      {"covariates", covariates_json(run)},
                      {"cutoff", run.cutoff},
                      {"importance", importance},
                      {"response_curves", curves},
                      {"chosen", chosen},
                      {"reasons", reasons},
                      {"model", model_json(run)},
                      {"decisions", decisions_json(run.decisions)},
                      {"bma_weights", run.has_bic() ? "bic" : "log_score"},
                      {"diagnostics", diagnostics_json(run)},
                      {"hyperparameters", hyper_json(run)},
                      {"warnings", warnings_json(run.warnings)}});
}

std::string validation_json(const Validation& validation) {
    const std::vector<ScoreTable> tables = validation.finished();
    const ScoreTable table = mean_table(tables);
    Json differences = by_line(table, [&](const ScoreLine& line) {
        Json entry;
        for (const Metric metric : validation.family->metrics) {
            const Difference gap = validation.difference(line, metric);
            entry[name_of(metric)] = {{"difference", gap.value}, {"standard_error", gap.standard_error}};
        }
        return entry;
    });
    differences.erase("bsps");
    Json folds = Json::array();
    for (const ScoreTable& fold : tables) folds.push_back(scores_json(fold, validation.family));
    std::vector<std::string> names;
    for (const ScoreLine& line : table) {
        if (line.kind == Entrant::candidate) names.push_back(line.name);
    }
    const EngineOptions& engine = validation.asked.engine;
    const bool converged = std::ranges::all_of(validation.folds, &Validation::Fold::converged);
    return json_text({{"family", name_of(validation.family)},
                      {"method", name_of(engine.method)},
                      {"priors", name_of(engine.priors)},
                      {"crs", validation.crs.empty() ? Json() : Json(validation.crs)},
                      {"rows",
                       {{"read", validation.rows_read},
                        {"train", validation.rows_used},
                        {"test", validation.rows_used},
                        {"new", validation.rows_read - validation.rows_used - validation.rows_skipped},
                        {"skipped", validation.rows_skipped}}},
                      {"scheme", name_of(validation.plan.scheme)},
                      {"folds", validation.plan.folds},
                      {"repeats", validation.plan.repeats},
                      {"candidates", names},
                      {"scores", scores_json(table, validation.family)},
                      {"differences", differences},
                      {"fold_scores", folds},
                      {"diagnostics", {{"converged", engine.method == Method::vb ? Json() : Json(converged)}}},
                      {"warnings", warnings_json(validation.warnings)}});
}

}  // namespace bsps
