#pragma once

#include <QWidget>

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"

/// Each asks for a size and resolution, then saves a PNG, SVG or PDF, or copies the picture.
namespace bsps::ui {

void export_map(QWidget* parent, Document& document, const Slide& slide);
void export_chart(QWidget* parent, Document& document, const ChartView& view);
void export_chart(QWidget* parent, Document& document, const std::string& id, const ChartInput& input);

}  // namespace bsps::ui
