#include "ui/map/painter.h"

#include <ranges>

#include "ui/map/points_painter.h"
#include "ui/map/surface_painter.h"

namespace bsps::ui {
namespace {

/// Over a picture or tiles, which should show through.
constexpr double surface_opacity = 0.75;

/// So that a line shows on any colour.
QColor faded(QColor colour, int alpha) {
    colour.setAlpha(alpha);
    return colour;
}

}  // namespace

GroundColours GroundColours::of(const Theme& theme) {
    if (theme.dark) return {0x2B3038, 0x182533, 0x7C9BB8, 0x7FA6C9};
    return {0xF1F0EB, 0xD8E6F0, 0x3D5A75, 0x4F7CA3};
}

void paint_ground(QPainter& painter, const Ground& ground, const Viewport& viewport, const Theme& theme) {
    const GroundColours colours = GroundColours::of(theme);
    if (ground.edge.x.empty()) {
        painter.fillRect(viewport.area, colours.land);
        return;
    }
    painter.fillPath(viewport.shape({ground.edge}), colours.water);
    painter.fillPath(viewport.shape(ground.land), colours.land);
    painter.fillPath(viewport.shape(ground.lakes), colours.water);
}

void paint_ground_lines(QPainter& painter, const Ground& ground, const Viewport& viewport, const Theme& theme) {
    const GroundColours colours = GroundColours::of(theme);
    viewport.stroke(painter, ground.rivers, QPen(faded(colours.water_text, 120), 0.6));
    // A surface over a continent or the globe often covers both sides of the coast, and in dark colours too.
    if (ground.detail == Detail::coarse) viewport.stroke(painter, ground.coasts, QPen(faded(theme.card, 150), 1));
    viewport.stroke(painter, ground.coasts, QPen(faded(colours.coast, 150), 0.5));
    viewport.stroke(painter, ground.provinces, QPen(faded(theme.muted, 60), 0.5));
    // On the widest maps, dashes would run together.
    const bool is_wide = ground.detail == Detail::coarse;
    QPen border(faded(theme.muted, is_wide ? 100 : 190), is_wide ? 0.4 : 0.7);
    if (!is_wide) border.setDashPattern({5, 3});
    viewport.stroke(painter, ground.countries, border);
}

void paint_scene(QPainter& painter, const Scene& scene, const Viewport& viewport,
                 std::span<const std::size_t> selection, const Theme& theme, double zoom, const Job& job) {
    painter.save();
    painter.setClipRect(viewport.area);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    const Basemap none;
    const Basemap& basemap = scene.basemap ? *scene.basemap : none;
    const Ground& ground = basemap.surroundings->ground;
    paint_ground(painter, ground, viewport, theme);
    for (const std::vector<Picture>* pictures : {&basemap.tiles, &basemap.pictures}) {
        for (const Picture& picture : *pictures) viewport.draw(painter, picture.image, picture.extent);
    }
    paint_surface(painter, scene, viewport, basemap.pictures.empty() && basemap.tiles.empty() ? 1 : surface_opacity,
                  job);
    viewport.draw(painter, basemap.relief.image, basemap.relief.extent);
    if (basemap.tiles.empty()) paint_ground_lines(painter, ground, viewport, theme);
    paint_surface_marks(painter, scene, viewport, zoom);
    viewport.stroke(painter, scene.borders, QPen(Theme::of(false).muted, 0.7));
    viewport.stroke(painter, scene.space->outline, QPen(theme.text, 1));
    paint_points(painter, scene, viewport, theme, job);
    paint_samples(painter, scene, viewport, job);
    viewport.stroke(painter, basemap.overlays, QPen(theme.text, 1));
    for (const Place& own : std::views::reverse(scene.proposals))  // the first goes on top
        paint_proposal(painter, viewport.to_screen(own.x, own.y), QString::fromStdString(own.name), zoom);
    paint_selection(painter, scene, viewport, selection, theme, job);
    painter.restore();
}

}  // namespace bsps::ui
