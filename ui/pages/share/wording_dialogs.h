#pragma once

#include <QWidget>

#include "core/narrative/headlines.h"
#include "ui/document/document.h"

namespace bsps::ui {

/// A slide of text, starting from these words. Nothing if it is cancelled.
std::optional<Slide> ask_text_slide(QWidget* parent, const Headline& start);

/// Lets the user edit the title, the author, the logo, and the names in prose of the run's models, covariates,
/// categories and areas.
void edit_wording(QWidget* parent, Document& document);

}  // namespace bsps::ui
