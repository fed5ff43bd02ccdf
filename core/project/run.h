#pragma once

#include <memory>
#include <optional>

#include "core/assessment/accuracy.h"
#include "core/assessment/drivers.h"
#include "core/assessment/following.h"
#include "core/assessment/judgement.h"
#include "core/assessment/map_error.h"
#include "core/assessment/omissions.h"
#include "core/assessment/trends.h"
#include "core/assessment/variogram.h"
#include "core/dates/chance_weights.h"
#include "core/inference/convergence.h"
#include "core/intake/applicability.h"
#include "core/intake/built_model.h"
#include "core/prediction/results.h"

namespace bsps {

/// One synthesis: what went in, the posterior, and what follows from them. Immutable once complete.
struct Run {
    // Stored in the project.
    Settings settings;
    Recipe recipe;
    std::shared_ptr<const Table> table;
    std::shared_ptr<const Dataset> data;
    std::vector<std::shared_ptr<const BuiltModel>> models;
    std::shared_ptr<const Posterior> posterior;
    bool stopped = false;
    std::vector<std::size_t> earlier_draws;  ///< Of each chain, at each point where the run was continued.
    std::shared_ptr<const Run> first_fit;    ///< If this is a refit, the fit without the held-out rows.
    ConstantWeights constant_weights;
    std::shared_ptr<const Swaps> swaps;  ///< Null if no built-in model has covariates.
    Decisions model_decisions;           ///< Why the posterior's model is as it is.
    /// Null unless the run's model is no longer the default one; see legacy/earlier_noise.h.
    std::shared_ptr<const RowNoise> earlier_noise;
    bool earlier_forecasts = false;                      ///< New rows need legacy/earlier_forecasts.h.
    std::shared_ptr<const Applicability> applicability;  ///< Null if no built-in model has covariates.
    /// A sample of the study area, with the candidates' values there. Null if rows without a response stand for the
    /// map.
    std::shared_ptr<const Dataset> map_cells;
    /// Null unless the rows have several dates and the run was not stopped.
    std::shared_ptr<const DateModel> date_model;
    ChanceWeights chance;
    std::string name;  ///< The user's own, if they have given one.

    /// As in a fold of a validation: `complete` then leaves out the account of the candidates.
    bool is_for_scores = false;

    // Worked out by `complete`.
    std::shared_ptr<const Predictor> predictor;
    Results results;
    std::vector<double> mean_weights;  ///< Of each candidate, over the training rows.
    double mean_intercept = 0;
    double cutoff = missing;  ///< For two classes: the best on the training rows of the fit that was judged.
    Drivers drivers;
    std::optional<Evaluation> evaluation;  ///< If rows were held out.
    Verdicts verdicts;  ///< On the held-out rows or, with none, on training rows that are each left out in turn.
    std::optional<TestedOn> tested_on;  ///< With dates, which question those verdicts answer.
    TestReach test_reach;
    std::optional<MapError> expected;  ///< Empty if the run has neither such rows nor `map_cells`.
    Variograms variograms;
    bool widths_from_unseen_rows = false;    ///< A candidate had seen the training rows but not the held-out ones.
    std::optional<Decision> width_decision;  ///< If one had seen the training rows.
    std::optional<Convergence> convergence;  ///< Unless the method is vb.
    OwnErrors own_errors;
    Ranking overall_ranking;
    std::shared_ptr<const Accuracy> accuracy;
    std::vector<Trend> trends;         ///< Those along which the lead changes come first.
    std::vector<Following> following;  ///< By covariate of the weights.
    Omissions omissions;
    Notices warnings;
    Decisions decisions;  ///< All that rested on the data, in the order of the stages.

    void complete(const Job& job = {});
    /// A copy of the stored part alone.
    Run stored() const {
        return {settings,      recipe,
                table,         data,
                models,        posterior,
                stopped,       earlier_draws,
                first_fit,     constant_weights,
                swaps,         model_decisions,
                earlier_noise, earlier_forecasts,
                applicability, map_cells,
                date_model,    chance,
                name};
    }
    /// The fit that the scores and verdicts are of, whose rows still say which were held out.
    const Run& judged() const { return first_fit ? *first_fit : *this; }
    bool of_earlier_model() const { return earlier_noise != nullptr; }
    /// Whether these settings ask for this run, by leaving the same things open or by naming what was detected.
    bool answers(const Settings& other) const { return other == settings || other == recipe.pinned(settings); }
    /// `cutoff`, or one half where the training rows gave none.
    double usual_cutoff() const { return std::isnan(cutoff) ? 0.5 : cutoff; }
    bool approximate() const { return settings.engine.method == Method::vb; }
    /// Whether every candidate has a value at any place, given its covariates: it is built in, or a raster.
    bool can_fill_cells() const;
    /// The terms of the built-in models, of the weights and of the dates' field that have no raster, and so take a
    /// typical value in a surface of predictions.
    std::vector<std::string> covariates_without_rasters() const;
    bool follows_season() const;
    /// The covariates of the weights that have no raster, or only a cube, and so are averaged over in a surface of
    /// them.
    std::vector<std::string> averaged_weight_covariates() const;
    /// Without those of --auto, which are shown as options.
    Decisions decisions_beyond_options() const;
    /// Whether model averaging had a BIC for every candidate.
    bool has_bic() const;
    /// A term of the weights' covariates, such as "height_2" or "ground_town".
    std::string term_name(std::size_t term) const;
    /// The names of the hyperparameters, in their order.
    std::vector<std::string> hyper_names() const;
    /// A hyperparameter or a monitored weight of a trace, in the units that are reported.
    double reported(std::size_t quantity, double value) const;
    std::string quantity_name(std::size_t quantity) const;
};

}  // namespace bsps
