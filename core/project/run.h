#pragma once

#include <memory>
#include <optional>

#include "core/inference/convergence.h"
#include "core/project/built_model.h"
#include "core/project/results.h"
#include "core/scoring/evaluation.h"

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

    // Worked out by `complete`.
    std::shared_ptr<const Predictor> predictor;
    Results results;
    std::optional<Evaluation> evaluation;    ///< If rows were held out.
    std::optional<Convergence> convergence;  ///< Unless the method is vb.
    Notices warnings;

    void complete(const Job& job = {});
    /// A copy of the stored part alone.
    Run stored() const { return {settings, recipe, table, data, models, posterior, stopped, earlier_draws}; }
    /// Whether these settings ask for this run, by leaving the same things open or by naming what was detected.
    bool answers(const Settings& other) const { return other == settings || other == recipe.pinned(settings); }
    bool approximate() const { return settings.engine.method == Method::vb; }
    /// Whether model averaging had a BIC for every candidate.
    bool has_bic() const;
    /// The names of the hyperparameters, in their order.
    std::vector<std::string> hyper_names() const;
    /// A hyperparameter or a monitored weight of a trace, in the units that are reported.
    double reported(std::size_t quantity, double value) const;
    std::string quantity_name(std::size_t quantity) const;
};

}  // namespace bsps
