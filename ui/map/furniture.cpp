#include "ui/map/furniture.h"

#include "core/base/text.h"
#include "ui/base/text.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double panel_padding = 6;

constexpr double live_locator_side = 84;
/// On a narrower map, a locator would hide too much.
constexpr double narrowest_with_locator = 640;
/// In metres. Around wider data, the map itself shows enough of the region.
constexpr double widest_with_live_locator = 500'000;

QColor paper_of(const Theme& theme) {
    QColor paper = theme.card;
    paper.setAlpha(225);
    return paper;
}

QSizeF room_for_legend(QSizeF map) {
    return {legend_width, map.height() - scale_bar_height - 2 * panel_padding};
}

/// In the furniture's own units, which `zoom` enlarges.
std::array<QRectF, 4> boxes_in(const Scene& scene, QSizeF size) {
    const double height = legend_height(scene.legend, room_for_legend(size)) + scale_bar_height + 2 * panel_padding;
    const QString credit = scene.basemap ? scene.basemap->credit() : QString();
    const double room = size.width() - legend_width - 4;
    const QSizeF text = credit.isEmpty()
                            ? QSizeF(0, 0)
                            : QSizeF(std::min(QFontMetricsF(sized_font(9)).horizontalAdvance(credit) + 8, room),
                                     write_block(nullptr, {0, 0, room, 0}, credit, sized_font(9)) + 4);
    const QRectF locator(6, 6, live_locator_side, live_locator_side);
    const bool has_locator = scene.has_locator && scene.basemap && scene.basemap->locator &&
                             scene.space->metres_across() < widest_with_live_locator &&
                             size.width() >= narrowest_with_locator && locator.bottom() + 6 < size.height() - height;
    return {QRectF(0, size.height() - height, legend_width, height), QRectF(size.width() - 28, 0, 28, 42),
            QRectF(QPointF(size.width() - text.width(), size.height() - text.height()), text),
            has_locator ? locator : QRectF()};
}

void paint_north(QPainter& painter, QPointF at, double angle, const Theme& theme) {
    painter.translate(at);
    painter.setFont(sized_font(11, true));
    painter.setPen(theme.muted);
    painter.drawText(QRectF(-10, 11, 20, 14), Qt::AlignCenter, tr("N"));
    painter.rotate(angle);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.muted);
    painter.drawPolygon(QPolygonF{{0, -9}, {5, 8}, {0, 4}, {-5, 8}});
}

}  // namespace

void paint_scale_bar(QPainter& painter, const MapSpace& space, double pixels_per_unit, const QRectF& box,
                     bool from_right, const Theme& theme, bool on_plate) {
    if (space.world_meridian) return;
    const double per_pixel = (space.metres_per_unit > 0 ? space.metres_per_unit : 1) / pixels_per_unit;
    const double length = round_down(box.width() * per_pixel);
    QString text = qs(readable(length));
    if (space.metres_per_unit > 0)
        text = length >= 1000 ? tr("%1 km").arg(qs(readable(length / 1000))) : tr("%1 m").arg(text);
    const double width = length / per_pixel;
    const QRectF bar(from_right ? box.right() - width : box.left(), box.bottom() - 6, width, 4);
    const double text_width = QFontMetricsF(sized_font(10)).horizontalAdvance(text) + 1;
    const double span = std::max(width, text_width);
    const QRectF above(from_right ? box.right() - span : box.left(), box.top() + 2, span, box.height() - 10);
    if (on_plate) painter.fillRect(above.united(bar).adjusted(-4, -1, 4, 3), paper_of(theme));
    painter.setFont(sized_font(10));
    painter.setPen(QPen(theme.text, 0.6));
    painter.drawText(above, Qt::AlignBottom | Qt::AlignRight, text);
    if (width > text_width + 12) painter.drawText(above, Qt::AlignBottom | Qt::AlignLeft, "0");
    painter.setBrush(theme.card);
    painter.drawRect(bar);
    painter.fillRect(bar.adjusted(width / 2, 0, 0, 0), theme.text);
}

std::vector<QRectF> furniture_boxes(const Scene& scene, const Viewport& viewport, double zoom) {
    std::vector<QRectF> boxes;
    for (const QRectF& box : boxes_in(scene, viewport.area.size() / zoom))
        boxes.emplace_back(viewport.area.topLeft() + box.topLeft() * zoom, box.size() * zoom);
    return boxes;
}

void paint_furniture(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme, double zoom) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(viewport.area.topLeft());
    painter.scale(zoom, zoom);
    const QSizeF size = viewport.area.size() / zoom;
    const auto [panel, arrow, credit, locator] = boxes_in(scene, size);
    if (!locator.isEmpty()) scene.basemap->locator->paint(painter, locator, theme);
    painter.setPen(Qt::NoPen);
    painter.setBrush(paper_of(theme));
    painter.drawRoundedRect(panel, 6, 6);
    painter.drawRect(credit);
    paint_legend(painter, scene.legend, {panel.topLeft() + QPointF(0, panel_padding), room_for_legend(size)}, theme);
    paint_scale_bar(painter, *scene.space, viewport.scale / zoom,
                    {8, panel.bottom() - panel_padding - scale_bar_height, 0.75 * legend_width, scale_bar_height},
                    false, theme);
    painter.setPen(theme.muted);
    if (scene.basemap) write_block(&painter, credit.translated(3, 2), scene.basemap->credit(), sized_font(9));
    if (scene.space->crs.on_earth) paint_north(painter, {arrow.center().x(), 14}, scene.space->north, theme);
    painter.restore();
}

}  // namespace bsps::ui
