#include <QColor>
#include <QImage>
#include <QPainter>
#include <QPointF>
#include <QPolygonF>
#include <QRectF>
#include <QSizeF>
#include <QString>
#include <Qt>
#include <QtMath>

#include "core/base/text.h"
#include "ui/map/painter.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {
namespace {

constexpr double panel_width = 176;
constexpr double line_height = 20;

void write(QPainter& painter, const QRectF& box, Qt::Alignment alignment, const QString& text, const QColor& colour) {
    painter.setPen(colour);
    painter.drawText(box, Qt::TextSingleLine | alignment.toInt() | Qt::AlignVCenter,
                     painter.fontMetrics().elidedText(text, Qt::ElideMiddle, qCeil(box.width())));
}

/// The categories that fit, largest shares first if some must be left out.
std::vector<Legend::Category> shown_categories(const Legend& legend, double height) {
    std::vector<Legend::Category> shown = legend.categories;
    if (shown.size() > 6) std::erase_if(shown, [](const Legend::Category& category) { return category.share == 0; });
    const auto room = static_cast<std::size_t>(std::max(2.0, height / line_height));
    if (shown.size() <= room) return shown;
    std::ranges::stable_sort(shown, std::greater(), &Legend::Category::share);
    shown.resize(room);
    return shown;
}

void paint_categories(QPainter& painter, const std::vector<Legend::Category>& categories, QRectF line,
                      const Theme& theme) {
    for (const Legend::Category& category : categories) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour_of(category.colour));
        painter.drawRoundedRect(QRectF(line.left(), line.center().y() - 7, 14, 14), 4, 4);
        write(painter, line.adjusted(21, 0, -38, 0), Qt::AlignLeft, qs(category.label), theme.text);
        write(painter, line, Qt::AlignRight, qs(percent(category.share)), theme.muted);
        line.translate(0, line_height);
    }
}

void paint_scale_bar(QPainter& painter, const MapSpace& space, double pixels_per_unit, const QRectF& line,
                     const Theme& theme) {
    const double per_pixel = (space.metres_per_unit > 0 ? space.metres_per_unit : 1) / pixels_per_unit;
    const double length = round_down(0.85 * line.width() * per_pixel);
    QString text = qs(readable(length));
    if (space.metres_per_unit > 0)
        text = length >= 1000 ? tr("%1 km").arg(qs(readable(length / 1000))) : tr("%1 m").arg(text);
    painter.setFont(sized_font(11));
    write(painter, line.adjusted(0, 0, 0, -6), Qt::AlignLeft, text, theme.muted);
    painter.fillRect(QRectF(line.left(), line.bottom() - 4, length / per_pixel, 2), theme.text);
}

void paint_north(QPainter& painter, QPointF at, double angle, const Theme& theme) {
    painter.translate(at);
    painter.setFont(sized_font(11, true));
    write(painter, {-10, 11, 20, 14}, Qt::AlignHCenter, tr("N"), theme.muted);
    painter.rotate(angle);
    painter.setPen(Qt::NoPen);
    painter.setBrush(theme.muted);
    painter.drawPolygon(QPolygonF{{0, -9}, {5, 8}, {0, 4}, {-5, 8}});
}

}  // namespace

double legend_width(double zoom) {
    return panel_width * zoom;
}

void paint_ramp(QPainter& painter, const Legend& legend, const QRectF& area, const Theme& theme) {
    const QRectF bar(area.left(), area.top(), area.width(), 8);
    QImage strip(256, 1, QImage::Format_RGB32);
    for (int x = 0; x < strip.width(); ++x)
        strip.setPixel(x, 0, legend.colour(std::lerp(legend.low, legend.high, (x + 0.5) / strip.width())));
    painter.fillRect(bar.adjusted(-0.7, -0.7, 0.7, 0.7), theme.border);
    painter.drawImage(bar, strip);
    // A pointed end says that some values lie beyond it.
    painter.setPen(Qt::NoPen);
    for (const bool upper : {false, true}) {
        if (!(upper ? legend.clipped_high : legend.clipped_low)) continue;
        const double edge = upper ? bar.right() : bar.left();
        painter.setBrush(colour_of(legend.colour(upper ? legend.high : legend.low)));
        painter.drawPolygon(
            QPolygonF{{edge, bar.top()}, {edge + (upper ? 5 : -5), bar.center().y()}, {edge, bar.bottom()}});
    }
    painter.setFont(sized_font(11));
    const auto position = [&](double value) {
        return bar.left() + bar.width() * (value - legend.low) / (legend.high - legend.low);
    };
    double widest = 0;
    for (const double tick : legend.ticks)
        widest = std::max<double>(widest, painter.fontMetrics().horizontalAdvance(qs(legend.tick_text(tick))));
    const double spacing =
        legend.ticks.size() > 1 ? position(legend.ticks[1]) - position(legend.ticks[0]) : bar.width();
    const std::size_t stride = std::min(static_cast<std::size_t>(std::ceil((1.4 * widest + 4) / spacing)),
                                        std::max<std::size_t>(legend.ticks.size(), 2) - 1);
    for (std::size_t k = 0; k < legend.ticks.size(); k += std::max<std::size_t>(stride, 1)) {
        const QString text = qs(legend.tick_text(legend.ticks[k]));
        const double width = painter.fontMetrics().horizontalAdvance(text) + 2;
        const double x = position(legend.ticks[k]);
        painter.fillRect(QRectF(std::min(x, bar.right() - 1), bar.bottom(), 1, 3), theme.muted);
        write(
            painter,
            {std::max(area.left() - 6, std::min(x - width / 2, area.right() + 6 - width)), bar.bottom() + 3, width, 14},
            Qt::AlignHCenter, text, theme.muted);
    }
}

void paint_furniture(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& theme, double zoom) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(viewport.area.topLeft());
    painter.scale(zoom, zoom);
    const QSizeF size = viewport.area.size() / zoom;
    const std::vector<Legend::Category> categories = shown_categories(scene.legend, size.height() - 80);
    const double caption = scene.legend.caption.empty() ? 0 : line_height;
    const double note = scene.legend.fading.empty() ? 0 : 16;
    const double body = (categories.empty() ? 30 : categories.size() * line_height + 4) + note;
    const QRectF panel(0, size.height() - caption - body - 34, panel_width, caption + body + 34);
    QColor paper = theme.card;
    paper.setAlpha(225);
    painter.setPen(Qt::NoPen);
    painter.setBrush(paper);
    painter.drawRoundedRect(panel, 6, 6);
    QRectF line(8, panel.top() + 6, panel_width - 16, line_height);
    painter.setFont(sized_font(12));
    write(painter, line, Qt::AlignLeft, qs(scene.legend.caption), theme.text);
    line.translate(0, caption);
    categories.empty() ? paint_ramp(painter, scene.legend, line.translated(0, 2), theme)
                       : paint_categories(painter, categories, line, theme);
    painter.setFont(sized_font(11));
    write(painter, {line.left(), line.top() + body - note - 2, line.width(), note}, Qt::AlignLeft,
          qs(scene.legend.fading), theme.muted);
    paint_scale_bar(painter, *scene.space, viewport.scale / zoom, {line.left(), line.top() + body, line.width(), 24},
                    theme);
    if (scene.space->crs.on_earth) paint_north(painter, {size.width() - 14, 14}, scene.space->north, theme);
    painter.restore();
}

}  // namespace bsps::ui
