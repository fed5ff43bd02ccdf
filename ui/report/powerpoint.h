#pragma once

#include "ui/report/slides.h"

namespace bsps::ui {

/// A .pptx file (ECMA-376). Titles and texts are placeholders that can be edited, and maps and charts are pictures.
QByteArray slides_pptx(const std::vector<SlideSheet>& sheets, const Cover& cover, const Job& job);

}  // namespace bsps::ui
