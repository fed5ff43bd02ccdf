#include "core/project/run.h"

#include <algorithm>

#include "core/assessment/cutoff.h"
#include "core/base/text.h"
#include "core/data/study_area.h"
#include "core/dates/date_pooling.h"
#include "core/intake/dates.h"
#include "core/project/run_trends.h"
#include "core/selection/interval_width.h"
#include "core/settings/options.h"

namespace bsps {
namespace {

void take_judgement(const Run& first, Run& refit) {
    refit.evaluation = first.evaluation;
    refit.verdicts = first.verdicts;
    refit.tested_on = first.tested_on;
    refit.cutoff = first.cutoff;
    refit.omissions = first.omissions;
    refit.test_reach = first.test_reach;
    refit.variograms = first.variograms;
    refit.widths_from_unseen_rows = first.widths_from_unseen_rows;
    refit.width_decision = first.width_decision;
    for (const Notice& notice : first.warnings) {
        if (std::ranges::count(std::array{Warning::biased_predictions, Warning::worse_than_candidate,
                                          Warning::wild_predictions, Warning::narrow_intervals},
                               notice.code) > 0)
            refit.warnings.push_back(notice);
        if (notice.code == Warning::not_converged)
            notify(refit.warnings, Warning::not_converged,
                   "The first fit, which the scores come from, had not converged.");
    }
}

void warn_of_sampling(const Run& run, const Convergence& state, Notices& warnings) {
    if (state.mixed() && state.diverges())
        notify(warnings, Warning::not_converged, "The run has not converged: too many of its moves diverged.");
    if (!state.mixed()) {
        notify(warnings, Warning::not_converged,
               "The run has not converged: R-hat {} (at most {} is needed), median effective draws {} ({}), 5th "
               "percentile {} ({}). {}",
               readable(state.rhat_p99, 4), highest_rhat, readable(std::floor(state.ess_median), 9), lowest_median_ess,
               readable(std::floor(state.ess_p05), 9), lowest_p05_ess,
               run.settings.engine.method == Method::gibbs
                   ? "The published sampler mixes slowly; the default method usually converges in seconds."
                   : "Continue it to add draws.");
    }
    std::vector<std::string> slow;
    const std::vector<std::string> names = run.hyper_names();
    for (std::size_t i = 0; i < names.size(); ++i) {
        if (state.hyper.values[i].rhat > 1.1 || state.hyper.values[i].ess < 20) slow.push_back(names[i]);
    }
    if (!slow.empty())
        notify(warnings, Warning::slow_hyperparameters,
               "These hyperparameters mixed slowly, so their own values are rough: {}.", listing(slow, 6));
    if (state.divergences > 0) {
        notify(warnings, Warning::divergences, "{} of {} diverged and were rejected. More than {} can bias the result.",
               state.divergences, counted(run.posterior->total_draws(), "{} move", "{} moves"),
               percent(highest_divergent_share));
    }
}

/// By row, the first date of its period, or its own date if it lies in none. Empty without a timeline.
std::vector<double> period_starts(const Dataset& data, const Predictor& predictor) {
    const Timeline* timeline = predictor.timeline();
    std::vector<double> numbers = timeline != nullptr ? data.dates : std::vector<double>();
    for (double& date : numbers) {
        if (const std::optional<std::size_t> period = timeline->period_at(date); period && !std::isnan(date))
            date = timeline->date(timeline->periods()[*period].begin);
    }
    return numbers;
}

/// Returns the variance that the predictions lack because a candidate has seen the training rows.
double judge_run(Run& run, const Job& job) {
    const Dataset& data = *run.data;
    Trial trial = trial_of(data, *run.predictor, run.results, run.constant_weights, run.settings.level);
    double widening = 0;
    // Latent factors hold the intervals open themselves.
    if (data.has_in_sample_candidate && !run.posterior->model.latent_factors) {
        IntervalWidth width =
            choose_interval_width(std::move(trial), data, run.results, run.predictor->kriger().noise());
        trial = std::move(width.trial);
        widening = width.added_variance;
        run.widths_from_unseen_rows = width.from_unseen_rows;
        run.width_decision = width.decision;
    }
    ScoringInputs inputs{{}, run.cutoff, run.constant_weights.cutoff, run.widths_from_unseen_rows};
    for (const auto& model : run.models) inputs.bic.push_back(model->fit.bic);
    Judgement judgement = judge_fit(data, run.results, trial, inputs);
    run.test_reach = TestReach::of(trial, data);
    if (const Timeline* timeline = run.predictor->timeline()) run.tested_on = question_of(data, *timeline);
    run.variograms = Variograms::of(data, trial, period_starts(data, *run.predictor), run.posterior->model.kernel);
    if (!run.is_for_scores)
        run.omissions =
            Omissions::of(data, *run.predictor, run.results, WorkingRows::of(data, run.results), trial, job);
    run.evaluation = std::move(judgement.evaluation);
    run.verdicts = judgement.verdicts;
    add_once(run.warnings, judgement.warnings);
    return widening;
}

/// Candidates that are columns make no map but at rows like the tested ones, so there the test speaks for it anyway.
void judge_map(Run& run, const Job& job) {
    const Kriger& kriger = run.predictor->kriger();
    if (const std::shared_ptr<const Dataset>& cells = run.map_cells) {
        run.expected = MapError::of(*cells, indices(cells->rows()), run.predictor->predict(*cells, job.quiet()), kriger,
                                    run.test_reach);
    } else if (const Rows rows = rows_to_predict(*run.data); !rows.empty()) {
        run.expected = MapError::of(*run.data, rows, run.results, kriger, run.test_reach);
        run.expected->over_rows = true;
    }
    if (!run.expected || !(run.expected->over_rows || run.recipe.outline || run.can_fill_cells())) return;
    run.decisions.push_back(run.expected->decision());
    if (!run.expected->is_tested() && run.verdicts.calibrated == Answer::yes) run.verdicts.calibrated = Answer::unclear;
}

/// A refit has no held-out rows of its own to show the errors of a candidate that has seen the training rows.
void compare_candidates(Run& run, const Job& job) {
    run.own_errors = OwnErrors(run.data->has_in_sample_candidate ? run.judged().data : run.data);
    run.overall_ranking = run.own_errors.rank(run.own_errors.rows());
    run.accuracy = std::make_shared<Accuracy>(run.own_errors, job);
    run.accuracy->fill(*run.data, run.results, job);
    run.trends = trends_of(run, job);
    run.following = judge_following(*run.posterior, *run.data, WorkingRows::of(*run.data, run.results));
}

Decisions all_decisions(const Run& run) {
    Decisions all = run.data->decisions;
    for (const Chosen& each : choices_in_force(run.settings)) all.push_back(each.decision());
    for (const auto& model : run.models) std::ranges::copy(model->decisions(), std::back_inserter(all));
    if (run.applicability) all.push_back(run.applicability->decision());
    all.insert(all.end(), run.model_decisions.begin(), run.model_decisions.end());
    if (const Timeline* timeline = run.predictor->timeline()) {
        if (const std::optional<Decision> pooling = pooling_decision(*timeline)) all.push_back(*pooling);
    }
    if (run.width_decision) all.push_back(*run.width_decision);
    for (std::size_t c = 0; c < run.following.size(); ++c)
        all.push_back(
            {"weights_follow", run.following[c].sds, Following::least_sds, name_of(run.following[c].answer),
             say("The weights' terms in {} have {} of the noise's variance, and lie {} posterior sds from zero.",
                 run.recipe.weight_columns[c].name, readable(100 * run.following[c].size, 2) + "%",
                 readable(run.following[c].sds, 2))});
    return all;
}

}  // namespace

void Run::complete(const Job& job) {
    if (first_fit && !first_fit->predictor) {
        const auto first = std::make_shared<Run>(*first_fit);
        first->complete(job);
        first_fit = first;
    }
    const auto predict_with = [&](double widening) {
        predictor = std::make_shared<Predictor>(posterior, earlier_noise, *data, settings.level, widening, date_model);
        results = predictor->predict(*data, job);
    };
    predict_with(first_fit ? first_fit->predictor->widening() : 0);
    mean_weights.assign(data->names.size(), 0);
    const Rows training = data->rows_with(Role::train);
    for (std::size_t j = 0; j < mean_weights.size(); ++j) {
        for (const std::size_t row : training)
            mean_weights[j] += static_cast<double>(results.mean[j + 1][row]) / training.size();
    }
    const std::vector<float> intercepts = select(results.mean.front(), training);
    mean_intercept = mean(std::vector<double>(intercepts.begin(), intercepts.end()));
    if (data->family->classes && !first_fit)
        cutoff = best_cutoff(select(results.predicted, training), select(data->observed, training));
    if (swaps) drivers = find_drivers(*swaps, *data, *predictor);
    warnings = data->warnings;
    if (stopped)
        notify(warnings, Warning::stopped_early, "The run was stopped early, with {}.",
               counted(posterior->total_draws(), "{} draw", "{} draws"));
    if (stopped && recipe.dates && !date_model)
        notify(warnings, Warning::stopped_early,
               "The dates have no fields yet, so the predictions and intervals are not to be relied on. Continue the "
               "run.");
    if (posterior->chains.empty()) {
        notify(
            warnings, Warning::approximate_intervals,
            "This is a quick fit: its intervals and standard deviations are approximate, and tend to be too narrow.");
    } else {
        convergence = assess_convergence(posterior->chains, posterior->trace_width());
        warn_of_sampling(*this, *convergence, warnings);
    }
    if (first_fit) {
        take_judgement(*first_fit, *this);
    } else if (const double widening = judge_run(*this, job); widening > 0) {
        predict_with(widening);
    }
    add_once(warnings, check_predictions(*predictor, *data, results));
    if (warns_of(warnings, Warning::wild_predictions)) verdicts.withhold_approval();
    if (!is_for_scores) compare_candidates(*this, job);
    decisions = all_decisions(*this);
    judge_map(*this, job);
    if (of_earlier_model())
        notify(warnings, Warning::earlier_model,
               "This run was made by an earlier default model, and keeps its numbers. Running it again may give a "
               "better result.");
}

bool Run::can_fill_cells() const {
    return std::ranges::all_of(recipe.candidates, [](const CandidateSpec& spec) {
        return !spec.model.empty() || (spec.attachment && spec.attachment->raster);
    });
}

std::vector<std::string> Run::covariates_without_rasters() const {
    std::vector<Term> terms = date_terms(recipe);
    for (const auto& model : models) std::ranges::copy(Formula::parse(model->formula).terms, std::back_inserter(terms));
    for (const WeightColumn& column : recipe.weight_columns) {
        if (column.kind != CovariateKind::season) terms.push_back({column.name});
    }
    std::vector<std::string> names;
    for (const Term& term : terms) {
        if (term.column != "@x" && term.column != "@y" && std::ranges::count(names, term.column) == 0 &&
            std::ranges::count(recipe.covariates, term.column, &Attachment::name) == 0 &&
            !(recipe.dates && term.column == recipe.time))
            names.push_back(term.column);
    }
    return names;
}

bool Run::follows_season() const {
    return std::ranges::count(recipe.weight_columns, CovariateKind::season, &WeightColumn::kind) > 0;
}

std::vector<std::string> Run::averaged_weight_covariates() const {
    std::vector<std::string> names;
    for (const WeightColumn& column : recipe.weight_columns) {
        const auto raster = std::ranges::find(recipe.covariates, column.name, &Attachment::name);
        if (column.kind != CovariateKind::season && (raster == recipe.covariates.end() || raster->dated))
            names.push_back(column.name);
    }
    return names;
}

Decisions Run::decisions_beyond_options() const {
    Decisions result = decisions;
    std::erase_if(result, [](const Decision& each) { return each.rule.starts_with("--"); });
    return result;
}

bool Run::has_bic() const {
    return models.size() == data->names.size() &&
           std::ranges::all_of(models, [](const auto& model) { return std::isfinite(model->fit.bic); });
}

std::string Run::term_name(std::size_t term) const {
    const WeightTerms& terms = posterior->model.terms;
    std::size_t covariate = 0;
    while (term >= terms.first(covariate + 1)) ++covariate;
    const WeightColumn& column = recipe.weight_columns[covariate];
    const std::size_t own = term - terms.first(covariate);
    const std::vector<std::string>& levels = column.categories.levels;
    return fmt::format("{}_{}", column.name, own < levels.size() ? levels[own] : std::to_string(own + 1));
}

std::vector<std::string> Run::hyper_names() const {
    auto names = PerHyperparameter<std::string>::like(posterior->hyper.front());
    for (std::size_t c = 0; c < names.covariates; ++c) {
        const std::string& covariate = recipe.weight_columns[c].name;
        names.term_variance(c, site_shift) = "shift_variance_by_" + covariate;
        names.term_variance(c, site_gain) = "gain_variance_by_" + covariate;
        names.term_variance(c, site_shares) = "shares_variance_by_" + covariate;
    }
    for (std::size_t j = 0; j < posterior->surfaces(); ++j) {
        const std::string surface = j == 0 ? "intercept" : "weight_" + data->names[j - 1];
        names.level(j) = "level_" + surface;
        names.variance(j) = "variance_" + surface;
        names.range(j) = "range_" + surface;
    }
    names.site_variance(site_shift) = "site_variance";
    names.site_variance(site_gain) = "site_gain_variance";
    names.site_variance(site_shares) = "site_shares_variance";
    names.slope(level_feature) = "noise_by_level";
    names.slope(disagreement_feature) = "noise_by_disagreement";
    names.slope(stated_feature) = "variance_factor";
    names.slope(scatter_feature) = "local_noise";
    names.noise() = data->family->noise_name;
    names.tail() = "degrees_of_freedom";
    return names.values;
}

double Run::reported(std::size_t quantity, double value) const {
    const double scale = posterior->model.scaling.scale;
    const std::size_t count = posterior->hyper.front().values.size();
    const bool of_intercept = quantity == 0 || (quantity >= count && (quantity - count) % posterior->surfaces() == 0);
    if (of_intercept) return value * scale;
    if (quantity >= count) return value;
    Hyper units{std::vector<double>(count, 1), recipe.weight_columns.size()};
    for (std::size_t c = 0; c < units.covariates; ++c) units.term_variance(c, site_shift) = scale * scale;
    units.variance(0) = units.site_variance(site_shift) = units.noise() = scale * scale;
    return value * units.values[quantity];
}

std::string Run::quantity_name(std::size_t quantity) const {
    const std::size_t count = posterior->hyper.front().values.size();
    if (quantity < count) return hyper_names()[quantity];
    const std::size_t surface = (quantity - count) % posterior->surfaces();
    const std::size_t position = (quantity - count) / posterior->surfaces();
    const std::vector<std::size_t>& rows = posterior->monitored_rows;
    return fmt::format("{}[{}]", surface == 0 ? "intercept" : "weight_" + data->names[surface - 1],
                       position < rows.size() ? std::to_string(rows[position] + 1) : term_name(position - rows.size()));
}

}  // namespace bsps
