#pragma once

#include "ui/report/map_figures.h"
#include "ui/report/publication.h"

namespace bsps::ui {

/// A PDF if `paged`, else one self-contained HTML file. Its first page stands alone. Then come the other maps and
/// charts, the findings and tables, the settings and warnings, the command that repeats the analysis, and the citation.
QByteArray report_bytes(const Publication& publication, const Cover& cover, MapFigures& maps, bool paged,
                        const Job& job);

}  // namespace bsps::ui
