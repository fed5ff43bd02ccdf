#pragma once

#include <string>
#include <vector>

#include "core/narrative/text_table.h"
#include "core/project/run.h"

/// A run's model and decisions, for people.
namespace bsps {

/// One unknown of the model.
struct ModelTerm {
    std::string name;  ///< As among the summary's hyperparameters.
    std::string meaning;
    Prior prior;  ///< In the units that are reported.
    double estimate = missing;
};

/// The link's formula, the response's distribution and the dispersion's formula, as lines.
std::vector<std::string> model_statement(const Run& run);
/// Those that the model has. Empty for a run of an earlier default model, whose priors were not stored.
std::vector<ModelTerm> model_terms(const Run& run);
/// Such as "normal(0.5, 1)".
std::string prior_text(const Prior& prior);

std::vector<TextColumn> term_columns(const Run& run);

}  // namespace bsps
