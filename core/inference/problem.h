#pragma once

#include <optional>
#include <vector>

#include "core/base/job.h"
#include "core/inference/options.h"
#include "core/model/coarse_sites.h"
#include "core/model/model_spec.h"
#include "core/model/nngp.h"
#include "core/model/row_kernels.h"

namespace bsps {

/// One state of the model.
struct Draw {
    /// By site, then by surface. After the sites come, for each site with several rows, what its random effects add to
    /// each surface. Last come, for each term of the covariates, its coefficient in each surface.
    std::vector<float> surfaces;
    Hyper hyper;
};

/// A model and its observations as the engines take them: scaled, tied to sites, and in an order that depends on their
/// values alone, so that the order of the input's rows and candidates cannot change a result.
struct Problem {
    ModelSpec model;    ///< With the candidates in the order of `data`.
    Observations data;  ///< Sorted by site. `places` is empty.
    Nngp process;
    CoarseSites coarse;
    FeatureColumns features;  ///< Of the dispersion, as the likelihood sees them.
    Floats terms;             ///< Of the covariates: by row, then term.
    std::vector<std::uint32_t> site_of_row;
    std::vector<std::size_t> first_row;         ///< Site i has the rows first_row[i] .. first_row[i + 1].
    std::vector<std::size_t> source_row;        ///< Where each row stood in the input.
    std::vector<std::size_t> surface_of_input;  ///< The engine's surface for the intercept and each input candidate.
    std::size_t bounded_rows = 0;               ///< At which a candidate lay outside its bounds.
    Draw start;                                 ///< Where a pilot fit ended. Either part may be empty.

    std::size_t rows() const { return data.response.size(); }
    std::size_t sites() const { return process.size(); }
    std::size_t surfaces() const { return data.candidates.size() + 1; }
    /// Where the site effects and the terms' coefficients start in a draw's `surfaces`, and where those end.
    std::size_t first_effect() const { return sites() * surfaces(); }
    std::size_t first_term() const { return first_effect() + model.repeated_sites.size() * surfaces(); }
    std::size_t draw_size() const { return first_term() + model.terms.size() * surfaces(); }

    /// A candidate's mean and variance by surface, where the intercept's factor is exactly 1. Unless the factors are
    /// latent, they have no variance.
    double mean(std::size_t surface, std::size_t row) const {
        return surface == 0 ? 1 : data.candidates[surface - 1].mean[row];
    }
    double variance(std::size_t surface, std::size_t row) const {
        return surface == 0 || !model.latent_factors ? 0 : data.candidates[surface - 1].variance[row];
    }
    /// What the family adds to the link.
    double offset(std::size_t row) const {
        return data.family->additive ? 0 : model.scaling.centre + data.log_exposure[row];
    }
    /// The intercept plus the weighted candidates, with the covariates' terms and without the site's random effects.
    double link(const Draw& draw, std::size_t row) const;
    /// What those add. Zero at a site with one row.
    double site_effect(const Draw& draw, std::size_t row) const;
    /// The variance of the link about that: of latent factors, of the weights between the coarse sites, and of the
    /// row's own measurement.
    double link_variance(const Draw& draw, std::size_t row) const;
    double dispersion(const Hyper& hyper, std::size_t row) const;
    /// FeatureScales::share_damping, at the mean over a site's rows.
    double share_damping(std::size_t site) const;
    /// Of the rows' links, offsets included. The problem must outlive it.
    Likelihood likelihood() const;

    /// Whether the weights vary between the coarse sites.
    bool has_unresolved_weights() const { return coarse.count < sites() && model.has_varying_weights(); }
    /// Whether each row needs a latent effect for the variance of its link. A measurement's noise takes that in.
    bool has_row_effects() const {
        const DispersionRole role = data.family->dispersion_role;
        return role != DispersionRole::noise &&
               (model.latent_factors || role == DispersionRole::link_effect || has_unresolved_weights());
    }
};

/// The problem of the model that the options ask for, with every term that it may have. core/selection goes on from
/// there. Rows at one place share a site. Throws InputError if fewer than two sites remain or the response never
/// varies, and UsageError if the method, priors and family do not go together.
Problem make_problem(const Observations& observations, const EngineOptions& options, const Job& job = {});
/// The problem of a model that was settled for these observations before.
Problem problem_of_model(const Observations& observations, const ModelSpec& model, const Job& job = {});

/// Makes the problem's features, and the powers of its rows' likelihoods, those of its model.
void set_features(Problem& problem);
/// The same model with surface `source[j]` in place j.
ModelSpec reorder_surfaces(ModelSpec model, const std::vector<std::size_t>& source);
/// For each of the engine's surfaces, the input's.
std::vector<std::size_t> input_of_surface(const Problem& problem);

/// Where the engines start: a pilot's hyperparameters, or else simple averaging with moderate variances and ranges.
Hyper starting_hyper(const Problem& problem);

}  // namespace bsps
