#include "ui/map/legend_painter.h"

#include <QtMath>

#include "core/base/text.h"
#include "ui/base/text.h"
#include "ui/map/points_painter.h"
#include "ui/map/surface_painter.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double legend_margin = 8;
constexpr double swatch_side = 16;
constexpr double swatch_column = 23;
constexpr double share_column = 36;
constexpr double ramp_height = 30;

/// Lays a legend out from the top down. With no painter, it only measures.
class LegendWriter {
public:
    LegendWriter(QPainter* painter, const Legend& legend, const QRectF& room, const Theme& theme)
        : painter_(painter),
          legend_(legend),
          theme_(theme),
          left_(room.left() + legend_margin),
          width_(room.width() - 2 * legend_margin),
          top_(room.top()),
          y_(room.top() + 2) {}

    /// Returns the height.
    double write(const std::vector<Legend::Category>& categories, bool as_bar) {
        if (!legend_.caption.empty()) y_ += text(0, width_, legend_.caption, sized_font(12, true)) + 5;
        if (!categories.empty()) share_heading();
        for (const Legend::Category& category : categories) category_row(category);
        if (legend_.categories.empty()) as_bar ? bar() : class_rows();
        y_ += 2;
        for (const Legend::Key& key : legend_.keys) key_row(key);
        return y_ + 4 - top_;
    }

private:
    double text(double indent, double width, const std::string& words, const QFont& font = sized_font(11)) {
        if (painter_ != nullptr) painter_->setPen(theme_.text);
        return write_block(painter_, {left_ + indent, y_ + 1, width, 0}, qs(words), font);
    }

    QRectF swatch() const { return {left_, y_, swatch_side, swatch_side}; }

    void share_heading() {
        constexpr double height = 14;
        if (painter_ != nullptr) {
            painter_->setFont(sized_font(10));
            painter_->setPen(theme_.muted);
            painter_->drawText(QRectF(left_, y_, width_, height), Qt::AlignRight | Qt::AlignTop, tr("Share of sites"));
        }
        y_ += height;
    }

    void category_row(const Legend::Category& category) {
        if (painter_ != nullptr) {
            painter_->fillRect(swatch(), colour_of(category.colour));
            painter_->setFont(sized_font(11));
            painter_->setPen(theme_.muted);
            painter_->drawText(QRectF(left_, y_, width_, swatch_side), Qt::AlignRight | Qt::AlignVCenter,
                               qs(percent(category.share)));
        }
        y_ += text(swatch_column, width_ - swatch_column - share_column, category.label) + 5;
    }

    void bar() {
        if (painter_ != nullptr) paint_ramp(*painter_, legend_, {left_, y_ + 2, width_, ramp_height}, theme_);
        y_ += ramp_height;
    }

    void class_rows() {
        const double first = y_;
        std::optional<double> limit_at;
        for (std::size_t k = legend_.breaks.size() + 1; k-- > 0;) {
            if (k < legend_.breaks.size() && legend_.breaks[k] == legend_.limit) limit_at = y_;
            const double height = text(swatch_column, width_ - swatch_column, legend_.class_text(k)) + 2.5;
            if (painter_ != nullptr)
                painter_->fillRect(QRectF(left_, y_, swatch_side, height), colour_of(legend_.class_colour(k)));
            y_ += height;
        }
        if (painter_ == nullptr) return;
        painter_->setBrush(Qt::NoBrush);
        painter_->setPen(QPen(theme_.border, 0.5));
        painter_->drawRect(QRectF(left_, first, swatch_side, y_ - first));
        if (limit_at) limit_mark(*limit_at, 3);
    }

    void limit_mark(double y, double overhang) {
        QPen pen = limit_pen(1);
        pen.setColor(theme_.text);
        painter_->setPen(pen);
        painter_->drawLine(QPointF(left_ - overhang, y), QPointF(left_ + swatch_side + overhang, y));
    }

    void key_symbol(Legend::Key::Symbol symbol) {
        using enum Legend::Key::Symbol;
        const QRectF box = swatch();
        if (symbol == limit) limit_mark(box.center().y(), -1);
        if (symbol == sample) paint_sample(*painter_, box.center(), 3, Qt::white);
        if (symbol == proposal) paint_proposal(*painter_, box.center(), "1", 0.85);
        if (symbol == faint_dot) {
            painter_->setPen(Qt::NoPen);
            painter_->setBrush(colour_of(faint_colour(theme_)));
            painter_->drawEllipse(box.center(), 2.2, 2.2);
        }
        painter_->setBrush(symbol == hatching ? QColor(Qt::white) : theme_.window);
        painter_->setPen(QPen(theme_.muted, symbol == hatching ? 0.4 : 0.8));
        if (symbol == pale_dot) painter_->drawEllipse(box.center(), 4, 4);
        if (symbol != hatching) return;
        painter_->drawRect(box);
        paint_hatching(*painter_, {QPolygonF(box)}, 1);
    }

    void key_row(const Legend::Key& key) {
        y_ += 6;
        if (painter_ != nullptr) key_symbol(key.symbol);
        y_ += text(swatch_column, width_ - swatch_column, key.text) + 1;
    }

    QPainter* painter_;
    const Legend& legend_;
    Theme theme_;
    double left_;
    double width_;
    double top_;
    double y_;
};

double write_legend(QPainter* painter, const Legend& legend, const QRectF& room, const Theme& theme) {
    std::vector<Legend::Category> shown = legend.categories;
    if (shown.size() > 6) std::erase_if(shown, [](const Legend::Category& category) { return category.share == 0; });
    const auto fits = [&] { return LegendWriter(nullptr, legend, room, theme).write(shown, false) <= room.height(); };
    while (shown.size() > 2 && !fits()) shown.erase(std::ranges::min_element(shown, {}, &Legend::Category::share));
    return LegendWriter(painter, legend, room, theme).write(shown, legend.breaks.empty() || !fits());
}

/// From 0 to 1 along the bar, on which all classes are equally long.
double along_bar(const Legend& legend, double value) {
    if (legend.breaks.empty()) return (value - legend.low) / (legend.high - legend.low);
    return (std::ranges::lower_bound(legend.breaks, value) - legend.breaks.begin() + 1.0) / (legend.breaks.size() + 1);
}

void paint_bar(QPainter& painter, const Legend& legend, const QRectF& bar) {
    if (!legend.breaks.empty()) {
        const double width = bar.width() / (legend.breaks.size() + 1);
        for (std::size_t k = 0; k <= legend.breaks.size(); ++k)
            painter.fillRect(bar.adjusted(k * width, 0, 0, 0), colour_of(legend.class_colour(k)));
        return;
    }
    QImage strip(256, 1, QImage::Format_RGB32);
    for (int x = 0; x < strip.width(); ++x)
        strip.setPixel(x, 0, legend.colour(std::lerp(legend.low, legend.high, (x + 0.5) / strip.width())));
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
}

}  // namespace

void paint_ramp(QPainter& painter, const Legend& legend, const QRectF& area, const Theme& theme) {
    const QRectF bar(area.left(), area.top(), area.width(), 8);
    painter.fillRect(bar.adjusted(-0.7, -0.7, 0.7, 0.7), theme.border);
    paint_bar(painter, legend, bar);
    const auto position = [&](double value) { return bar.left() + bar.width() * along_bar(legend, value); };
    if (const double x = legend.limit ? position(*legend.limit) : missing; x >= bar.left() && x <= bar.right())
        painter.fillRect(QRectF(x - 0.9, bar.top() - 3, 1.8, bar.height() + 6), theme.text);

    painter.setFont(sized_font(11));
    painter.setPen(theme.muted);
    const std::vector<double>& ticks = legend.breaks.empty() ? legend.ticks : legend.breaks;
    const auto text_at = [&](double tick) {
        return qs(legend.breaks.empty() ? legend.tick_text(tick) : legend.break_text(tick));
    };
    double widest = 0;
    for (const double tick : ticks)
        widest = std::max<double>(widest, painter.fontMetrics().horizontalAdvance(text_at(tick)));
    const double spacing = ticks.size() > 1 ? position(ticks[1]) - position(ticks[0]) : bar.width();
    const std::size_t stride = std::min(static_cast<std::size_t>(std::ceil((1.4 * widest + 4) / spacing)),
                                        std::max<std::size_t>(ticks.size(), 2) - 1);
    for (std::size_t k = 0; k < ticks.size(); k += std::max<std::size_t>(stride, 1)) {
        const QString text = text_at(ticks[k]);
        const double width = painter.fontMetrics().horizontalAdvance(text) + 2;
        const double x = position(ticks[k]);
        painter.fillRect(QRectF(std::min(x, bar.right() - 1), bar.bottom(), 1, 3), theme.muted);
        const double left = std::max(area.left() - 6, std::min(x - width / 2, area.right() + 6 - width));
        painter.drawText(QRectF(left, bar.bottom() + 3, width, 14), Qt::AlignCenter, text);
    }
}

double legend_height(const Legend& legend, QSizeF room) {
    return write_legend(nullptr, legend, {{}, room}, {});
}

void paint_legend(QPainter& painter, const Legend& legend, const QRectF& room, const Theme& theme) {
    write_legend(&painter, legend, room, theme);
}

}  // namespace bsps::ui
