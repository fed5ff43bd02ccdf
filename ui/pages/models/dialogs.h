#pragma once

#include <QWidget>

#include <optional>

/// Each needs a preview that has got as far as the candidates, and returns nothing if it is cancelled.
#include "core/analysis/preview.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

/// Chooses a candidate's columns, uncertainty and scale, in the data or in the file attached to `spec`.
/// Shows how many rows match before the user commits.
std::optional<CandidateSpec> new_candidate(QWidget* parent, const Preview& preview, const CandidateSpec& start);
/// The same for one that is in use. What the user does not touch stays as it is, here and in `edit_model`.
std::optional<CandidateSpec> edit_candidate(QWidget* parent, const Preview& preview, const CandidateSpec& spec);

/// Chooses a built-in model's kind, group and covariates.
std::optional<CandidateSpec> edit_model(QWidget* parent, const Preview& preview, const CandidateSpec& spec);

/// Lists every column with its use or the reason against it. Returns the preview's settings with the user's ticks.
std::optional<Settings> ask_column_uses(QWidget* parent, const Preview& preview);

/// Returns them as Settings::weights_by has them.
std::optional<std::string> ask_weight_covariates(QWidget* parent, const Preview& preview);

/// Adds the question of whether an attached model had seen the rows that it predicts.
Choice<Provenance>* ask_provenance(QFormLayout* fields, const std::function<void(Provenance)>& chosen);
/// Adds the fields that say how a file is read: its layer, and a raster's missing cells or a table's decimal mark.
void ask_reading(QFormLayout* fields, Attachment& file, const std::function<void()>& changed);

/// Samples rasters, or those in one folder, at the points. Shows how many each covers, and returns those that are kept.
/// A stack gives one for each model or, of `covariates`, for each band.
std::vector<CandidateSpec> confirm_rasters(QWidget* parent, const Preview& preview,
                                           const std::vector<std::string>& paths, bool covariates);

std::vector<std::string> ask_rasters(QWidget* parent);
/// Asks for rasters, and has them confirmed as covariates.
std::vector<Attachment> ask_covariates(QWidget* parent, const Preview& preview);
/// Each replaces any of its name.
void add_covariates(const std::vector<Attachment>& rasters, Settings& settings);

}  // namespace bsps::ui
