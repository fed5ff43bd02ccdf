#pragma once

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"
#include "ui/map/canvas.h"

namespace bsps::ui {

/// Views know no document. These give them its snapshots as it changes, and carry their signals back.

/// The document's shown run as the input of a chart.
ChartInput chart_input(const Document& document);
/// With `any_validation`, it also shows one that is not of the shown run, for a page that says when that is so.
ChartView* chart_of(Document& document, std::string id, bool any_validation = false);
MapGroup* group_of(Document& document, QObject* parent);
MapCanvas* map_of(Document& document, MapGroup* group, bool compact = false);

}  // namespace bsps::ui
