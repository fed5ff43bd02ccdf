#pragma once

#include "ui/report/map_figures.h"
#include "ui/report/publication.h"

namespace bsps::ui {

/// Of the map or chart on a slide.
inline constexpr QSizeF slide_body_size{540, 376};

/// A slide a page, 16 by 9.
QByteArray slides_pdf(const Publication& publication, MapFigures& maps, const Job& job);

/// What the audience should be told of a run on every slide; empty if nothing.
QString caveat_of(const Run& run);

}  // namespace bsps::ui
