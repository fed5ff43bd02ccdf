#pragma once

#include <QWidget>

#include <optional>

#include "ui/document/document.h"

/// Each needs a preview that has got as far as the candidates, and returns nothing if it is cancelled.
namespace bsps::ui {

/// Chooses a candidate's columns, uncertainty and scale, in the data or in the file attached to `spec`.
/// Shows how many rows match before the user commits.
std::optional<CandidateSpec> edit_candidate(QWidget* parent, const Preview& preview, const CandidateSpec& spec);

/// Chooses a built-in model's kind, group and covariates.
std::optional<CandidateSpec> edit_model(QWidget* parent, const Preview& preview, const CandidateSpec& spec);

/// Samples rasters, or those in one folder, at the points. Shows how many each covers, and returns those that are kept.
std::vector<Attachment> confirm_rasters(QWidget* parent, const Preview& preview, const std::vector<std::string>& paths);

}  // namespace bsps::ui
