#pragma once

#include <QPainter>

#include "core/cartography/legend.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

inline constexpr double legend_width = 176;

/// A legend wraps its texts to the width of its room. If it would be taller than that, it leaves out the smallest
/// categories, or lays its classes along a bar.
double legend_height(const Legend& legend, QSizeF room = {legend_width, infinity});
void paint_legend(QPainter& painter, const Legend& legend, const QRectF& room, const Theme& theme);

/// The ramp or the classes as a bar with its numbers, filling the width of `area`.
void paint_ramp(QPainter& painter, const Legend& legend, const QRectF& area, const Theme& theme);

}  // namespace bsps::ui
