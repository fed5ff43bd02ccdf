#pragma once

#include "core/project/project.h"

/// Results as text. Neither form holds times or paths, so that two runs can be compared.
namespace bsps {

std::string summary_json(const Run& run);
std::string summary_text(const Run& run);
std::string validation_json(const Validation& validation);
std::string validation_text(const Validation& validation);

/// A score table with aligned columns.
std::string scores_text(const ScoreTable& table, Family family);
/// "MSE", "Interval length", ...
std::string metric_label(Metric metric);
std::string metric_text(Metric metric, double value);

/// What was read and how it was fitted, as labelled lines for people.
std::vector<std::pair<std::string, std::string>> run_facts(const Run& run);

}  // namespace bsps
