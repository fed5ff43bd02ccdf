#pragma once

#include "ui/charts/chart_view.h"
#include "ui/document/document.h"

namespace bsps::ui {

/// Each asks for a size and resolution, then saves a PNG, SVG or PDF, or copies the picture.
void export_figure(QWidget* parent, Document& document, const Slide& slide);
void export_chart(QWidget* parent, Document& document, const ChartView& view);

/// The link beside a map that saves it as a figure or adds it to the presentation.
QPushButton* share_link(QWidget* parent, Document& document, const std::function<Slide()>& slide);

}  // namespace bsps::ui
