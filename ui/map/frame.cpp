#include "ui/map/frame.h"

#include <QtMath>

#include "core/base/text.h"
#include "core/cartography/degrees.h"
#include "core/cartography/ground.h"
#include "ui/base/text.h"

namespace bsps::ui {
namespace {

constexpr double tick_pixels = 3;
constexpr double metres_in_a_degree = 111'200;
constexpr double most_grid_lines = 60;
/// A narrower map in degrees gets labels with minutes, which run along its side.
constexpr double narrowest_in_whole_degrees = 250'000;

double pixels_between_ticks(const Viewport& viewport) {
    return std::clamp(viewport.area.width() / 7, 44.0, 75.0);
}

QFont tick_font() {
    return sized_font(10);
}

bool has_upright_labels(const MapSpace& space) {
    return MapFrame::uses_degrees(space) && space.metres_across() >= narrowest_in_whole_degrees;
}

/// In seconds of arc.
int step_above(double degrees) {
    for (const int step :
         {1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 18'000, 36'000, 54'000, 108'000}) {
        if (step >= 3600 * degrees) return step;
    }
    return 216'000;
}

QString angle_text(int seconds, bool is_latitude) {
    constexpr int turn = 360 * 3600;
    if (!is_latitude) seconds = qRound(std::remainder(seconds, turn));
    const int size = std::abs(seconds);
    std::string text = fmt::format("{}°", size / 3600);
    if (size % 3600 != 0) text += fmt::format("{:02}′", size / 60 % 60);
    if (size % 60 != 0) text += fmt::format("{:02}″", size % 60);
    if (size == 0 || size == turn / 2) return qs(text);
    if (is_latitude) return qs(seconds > 0 ? say("{}N", text) : say("{}S", text));
    return qs(seconds > 0 ? say("{}E", text) : say("{}W", text));
}

/// Adds the parallels or the meridians, each with a tick where it meets the frame's left side or its bottom.
void add_grid_lines(MapFrame& frame, const DegreeBox& box, const Viewport& viewport, bool are_parallels,
                    double least_step) {
    const Extent& degrees = box.degrees();
    const double low = 3600 * (are_parallels ? degrees.south : degrees.west);
    const double high = 3600 * (are_parallels ? degrees.north : degrees.east);
    const int step = std::min(step_above(std::max(least_step, (high - low) / 3600 / most_grid_lines)),
                              are_parallels ? 108'000 : 216'000);
    for (int seconds = step * (qFloor(low / step) + 1); seconds < high; seconds += step) {
        const double angle = seconds / 3600.0;
        const Path line = are_parallels ? Path{{degrees.west, degrees.east}, {angle, angle}}
                                        : Path{{angle, angle}, {degrees.south, degrees.north}};
        for (const QPolygonF& part : viewport.lines({box.projected(box.densified(line))})) {
            frame.graticule.push_back(part);
            const auto is_on_side = [&](QPointF end) {
                return std::abs(are_parallels ? end.x() - frame.area.left() : end.y() - frame.area.bottom()) < 0.01;
            };
            const QPointF end = is_on_side(part.back()) ? part.back() : part.front();
            if (is_on_side(end) || frame.is_world)
                (are_parallels ? frame.left : frame.bottom).push_back({end, angle_text(seconds, are_parallels)});
        }
    }
}

void add_graticule(MapFrame& frame, const MapSpace& space, const Viewport& viewport) {
    const MapSpace shown = space.showing(viewport.visible());
    const DegreeBox box(shown, shown.extent);
    if (box.degrees().empty()) return;
    if (space.world_meridian) {
        const Path edge = box.edge();
        frame.is_world = Extent::of(edge.x, edge.y).width() < 1.02 * shown.extent.width();
    }
    const double least_step =
        pixels_between_ticks(viewport) / viewport.scale * space.metres_per_unit / metres_in_a_degree;
    const double narrowing = std::cos(qDegreesToRadians(box.degrees().south + box.degrees().north) / 2);
    add_grid_lines(frame, box, viewport, true, frame.is_left_upright ? std::max(least_step, 1.0) : least_step);
    add_grid_lines(frame, box, viewport, false, least_step / std::max(narrowing, 0.25));
    if (Ground::detail_for(shown) != Detail::coarse) frame.graticule.clear();
}

void add_coordinates(MapFrame& frame, const Viewport& viewport) {
    const Extent shown = viewport.visible();
    const double step = round_down(std::max(2 * pixels_between_ticks(viewport), 130.0) / viewport.scale);
    for (auto k = static_cast<std::int64_t>(std::ceil(shown.west / step)); k * step < shown.east; ++k)
        frame.bottom.push_back({viewport.to_screen(k * step, shown.south), qs(readable(k * step, 12))});
    for (auto k = static_cast<std::int64_t>(std::ceil(shown.south / step)); k * step < shown.north; ++k)
        frame.left.push_back({viewport.to_screen(shown.west, k * step), qs(readable(k * step, 12))});
}

/// Keeps the ticks whose labels fit between `first` and `last` along a side, without touching.
void thin_ticks(std::vector<MapFrame::Tick>& ticks, bool is_left, bool lies_along, double first, double last) {
    const auto position = [is_left](const MapFrame::Tick& tick) { return is_left ? tick.at.y() : tick.at.x(); };
    std::ranges::sort(ticks, {}, position);
    std::vector<MapFrame::Tick> kept;
    for (const MapFrame::Tick& tick : ticks) {
        const double half = lies_along ? QFontMetricsF(tick_font()).horizontalAdvance(tick.text) / 2 : 6;
        if (position(tick) - half < first || position(tick) + half > last) continue;
        kept.push_back(tick);
        first = position(tick) + half + 8;
    }
    ticks = kept;
}

}  // namespace

bool MapFrame::uses_degrees(const MapSpace& space) {
    return space.metres_per_unit > 0 && (space.data_crs.geographic || space.metres_across() >= narrowest_with_borders);
}

double MapFrame::left_gutter(const MapSpace& space) {
    return has_upright_labels(space) ? 32 : bottom_gutter;
}

MapFrame MapFrame::of(const MapSpace& space, const Viewport& viewport) {
    const bool is_wide = viewport.visible().longer_side() * space.metres_per_unit >= narrowest_in_whole_degrees;
    MapFrame frame{.area = viewport.area, .is_left_upright = has_upright_labels(space) && is_wide};
    uses_degrees(space) ? add_graticule(frame, space, viewport) : add_coordinates(frame, viewport);
    thin_ticks(frame.left, true, !frame.is_left_upright, frame.area.top(), frame.area.bottom() + 4);
    thin_ticks(frame.bottom, false, true, frame.area.left() - 4, frame.area.right() + 4);
    return frame;
}

void MapFrame::paint(QPainter& painter, const Theme& theme) const {
    painter.setBrush(Qt::NoBrush);
    QColor faint = theme.muted;
    faint.setAlpha(60);
    painter.setPen(QPen(faint, 0.5));
    for (const QPolygonF& line : graticule) painter.drawPolyline(line);
    painter.setPen(QPen(theme.muted, 0.7, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
    if (!is_world) painter.drawRect(area);
    painter.setFont(tick_font());
    const QRectF beneath(-60, tick_pixels + 1, 120, 14);
    for (const Tick& tick : bottom) {
        painter.drawLine(tick.at, tick.at + QPointF(0, tick_pixels));
        painter.drawText(beneath.translated(tick.at), Qt::AlignCenter, tick.text);
    }
    for (const Tick& tick : left) {
        painter.drawLine(tick.at, tick.at - QPointF(tick_pixels, 0));
        painter.save();
        painter.translate(tick.at - QPointF(tick_pixels + 2, 0));
        if (is_left_upright) {
            painter.drawText(QRectF(-60, -7, 60, 14), Qt::AlignRight | Qt::AlignVCenter, tick.text);
        } else {
            painter.rotate(-90);
            painter.drawText(QRectF(-60, -14, 120, 14), Qt::AlignCenter, tick.text);
        }
        painter.restore();
    }
}

}  // namespace bsps::ui
