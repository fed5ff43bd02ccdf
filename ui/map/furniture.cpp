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
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double text_width = legend_width - 16;
constexpr double name_width = text_width - 21 - 36;
constexpr double ramp_height = 30;
constexpr double scale_height = 28;

/// With no painter, it only measures. Returns the height that it takes, with its margins.
double write_wrapped(QPainter* painter, QPointF corner, double width, const std::string& text, double pixels,
                     const QColor& colour) {
    if (text.empty()) return 0;
    if (painter != nullptr) {
        painter->setPen(colour);
        painter->setFont(sized_font(pixels));  // what is written next takes it too
    }
    return 4 + write_block(painter, {corner + QPointF(0, 2), QSizeF(width, 0)}, qs(text), sized_font(pixels));
}

double height_of(const std::string& text, double pixels, double width) {
    return write_wrapped(nullptr, {}, width, text, pixels, {});
}

void write(QPainter& painter, const QRectF& box, Qt::Alignment alignment, const QString& text, const QColor& colour) {
    painter.setPen(colour);
    painter.drawText(box, Qt::TextSingleLine | alignment.toInt() | Qt::AlignVCenter,
                     painter.fontMetrics().elidedText(text, Qt::ElideMiddle, qCeil(box.width())));
}

double height_of(const std::vector<Legend::Category>& categories) {
    double height = 0;
    for (const Legend::Category& category : categories) height += height_of(category.label, 12, name_width);
    return height;
}

std::vector<Legend::Category> shown_categories(const Legend& legend, double room) {
    std::vector<Legend::Category> shown = legend.categories;
    if (shown.size() > 6) std::erase_if(shown, [](const Legend::Category& category) { return category.share == 0; });
    while (shown.size() > 2 && height_of(shown) > room - 50)
        shown.erase(std::ranges::min_element(shown, {}, &Legend::Category::share));
    return shown;
}

/// In the furniture's own units, which `zoom` enlarges.
std::array<QRectF, 3> boxes_in(const Scene& scene, QSizeF size) {
    const double height = legend_height(scene.legend, size.height() - scale_height) + scale_height;
    const QString credit = scene.basemap ? scene.basemap->credit() : QString();
    const double room = size.width() - legend_width - 4;
    const QSizeF text = credit.isEmpty()
                            ? QSizeF(0, 0)
                            : QSizeF(std::min(QFontMetricsF(sized_font(9)).horizontalAdvance(credit) + 6, room),
                                     height_of(credit.toStdString(), 9, room));
    return {QRectF(0, size.height() - height, legend_width, height), QRectF(size.width() - 28, 0, 28, 42),
            QRectF(QPointF(size.width() - text.width(), size.height() - text.height()), text)};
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

double legend_height(const Legend& legend, double room) {
    return 8 + height_of(legend.caption, 12, text_width) + height_of(legend.fading, 11, text_width) +
           (legend.categories.empty() ? ramp_height : height_of(shown_categories(legend, room)));
}

void paint_legend(QPainter& painter, const Legend& legend, QPointF corner, const Theme& theme, double room) {
    QPointF at = corner + QPointF(8, 6);
    at.ry() += write_wrapped(&painter, at, text_width, legend.caption, 12, theme.text);
    if (legend.categories.empty()) {
        paint_ramp(painter, legend, {at.x(), at.y() + 2, text_width, ramp_height}, theme);
        at.ry() += ramp_height;
    }
    for (const Legend::Category& category : shown_categories(legend, room)) {
        painter.setPen(Qt::NoPen);
        painter.setBrush(colour_of(category.colour));
        painter.drawRoundedRect(QRectF(at.x(), at.y() + 3, 14, 14), 4, 4);
        const double height = write_wrapped(&painter, at + QPointF(21, 0), name_width, category.label, 12, theme.text);
        write(painter, {at, QSizeF(text_width, 20)}, Qt::AlignRight, qs(percent(category.share)), theme.muted);
        at.ry() += height;
    }
    write_wrapped(&painter, at, text_width, legend.fading, 11, theme.muted);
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
    paint_legend(painter, scene.legend, panel.topLeft(), theme, size.height() - scale_height);
    paint_scale_bar(painter, *scene.space, viewport.scale / zoom, {8, panel.bottom() - scale_height, text_width, 24},
                    theme);
    if (scene.basemap)
        write_wrapped(&painter, credit.topLeft() + QPointF(2, 0), credit.width(), scene.basemap->credit().toStdString(),
                      9, theme.muted);
    if (scene.space->crs.on_earth) paint_north(painter, {arrow.center().x(), 14}, scene.space->north, theme);
    painter.restore();
}

}  // namespace bsps::ui
