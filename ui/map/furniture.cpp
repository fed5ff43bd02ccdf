#include "ui/map/furniture.h"

#include "core/base/text.h"
#include "ui/base/text.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double panel_padding = 6;

QSizeF room_for_legend(QSizeF map) {
    return {legend_width, map.height() - scale_bar_height - 2 * panel_padding};
}

/// In the furniture's own units, which `zoom` enlarges.
std::array<QRectF, 3> boxes_in(const Scene& scene, QSizeF size) {
    const double height = legend_height(scene.legend, room_for_legend(size)) + scale_bar_height + 2 * panel_padding;
    const QString credit = scene.basemap ? scene.basemap->credit() : QString();
    const double room = size.width() - legend_width - 4;
    const QSizeF text = credit.isEmpty()
                            ? QSizeF(0, 0)
                            : QSizeF(std::min(QFontMetricsF(sized_font(9)).horizontalAdvance(credit) + 8, room),
                                     write_block(nullptr, {0, 0, room, 0}, credit, sized_font(9)) + 4);
    return {QRectF(0, size.height() - height, legend_width, height), QRectF(size.width() - 28, 0, 28, 42),
            QRectF(QPointF(size.width() - text.width(), size.height() - text.height()), text)};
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
                     bool from_right, const Theme& theme) {
    if (space.world_meridian) return;
    const double per_pixel = (space.metres_per_unit > 0 ? space.metres_per_unit : 1) / pixels_per_unit;
    const double length = round_down(box.width() * per_pixel);
    QString text = qs(readable(length));
    if (space.metres_per_unit > 0)
        text = length >= 1000 ? tr("%1 km").arg(qs(readable(length / 1000))) : tr("%1 m").arg(text);
    const double width = length / per_pixel;
    const QRectF bar(from_right ? box.right() - width : box.left(), box.bottom() - 6, width, 4);
    painter.setFont(sized_font(10));
    painter.setPen(QPen(theme.text, 0.6));
    painter.drawText(box.adjusted(0, 0, 0, -8), Qt::AlignBottom | (from_right ? Qt::AlignRight : Qt::AlignLeft), text);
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
    const auto [panel, arrow, credit] = boxes_in(scene, size);
    QColor paper = theme.card;
    paper.setAlpha(225);
    painter.setPen(Qt::NoPen);
    painter.setBrush(paper);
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
