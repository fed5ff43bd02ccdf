#pragma once

#include "ui/map/scene.h"
#include "ui/map/viewport.h"

namespace bsps::ui {

/// The rows in their colours. One that is in doubt is pale, within a rim of its full colour.
void paint_points(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme, const Job& job);

double sample_radius(const Scene& scene, const Viewport& viewport);
/// A dark rim within a light one, so that it shows on any colour.
void paint_sample(QPainter& painter, QPointF at, double radius, const QColor& colour);
void paint_samples(QPainter& painter, const Scene& scene, const Viewport& viewport, const Job& job);

/// A number in a white disc, which shows on any colour and in grey print.
inline constexpr double proposal_radius = 8.5;
void paint_proposal(QPainter& painter, QPointF at, const QString& text, double zoom);

void paint_selection(QPainter& painter, const Scene& scene, const Viewport& viewport,
                     std::span<const std::size_t> selection, const Theme& theme, const Job& job);

}  // namespace bsps::ui
