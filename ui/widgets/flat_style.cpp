#include "ui/widgets/flat_style.h"

#include <QBrush>
#include <QColor>
#include <QPen>
#include <QPointF>
#include <QPolygonF>
#include <QRectF>
#include <QStyle>
#include <Qt>

#include "ui/widgets/theme.h"

namespace bsps::ui {
namespace {

bool is_enabled(const QStyleOption& option) {
    return option.state.testFlag(QStyle::State_Enabled);
}

void draw_field(QPainter& painter, const QStyleOption& option, bool filled) {
    painter.setPen(option.state.testFlag(QStyle::State_HasFocus)
                       ? theme().accent_text
                       : colour_of(mix(theme().border.rgb(), theme().muted.rgb(), 0.15)));
    painter.setBrush(filled ? QBrush(is_enabled(option) ? option.palette.base().color() : theme().window) : QBrush());
    painter.drawRoundedRect(QRectF(option.rect).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4);
}

/// `direction` is 1 for down and -1 for up.
void draw_chevron(QPainter& painter, const QRectF& area, double direction) {
    painter.setPen(QPen(theme().muted, 1.4, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(QPolygonF{{-3.2, -1.6 * direction}, {0, 1.6 * direction}, {3.2, -1.6 * direction}}.translated(
        area.center() - QPointF(2, 0)));
}

void draw_indicator(QPainter& painter, const QStyleOption& option, bool round) {
    const bool on = option.state.testFlag(QStyle::State_On);
    const QColor fill = is_enabled(option) ? theme().accent : theme().border;
    const QColor edge = is_enabled(option) ? theme().muted : theme().border;
    painter.translate(QRectF(option.rect).center());
    painter.setPen(on ? fill : edge);
    painter.setBrush(on ? fill : theme().card);
    painter.drawRoundedRect(QRectF(-6.5, -6.5, 13, 13), round ? 6.5 : 3, round ? 6.5 : 3);
    if (!on) return;
    const QColor mark = is_enabled(option) ? QColor(Qt::white) : theme().muted;
    painter.setPen(QPen(mark, round ? 5 : 1.7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    round ? painter.drawPoint(QPointF()) : painter.drawPolyline(QPolygonF{{-3.2, 0.2}, {-1, 2.5}, {3.3, -2.5}});
}

}  // namespace

void FlatStyle::drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                              const QWidget* widget) const {
    painter->save();
    if (element == PE_IndicatorCheckBox || element == PE_IndicatorRadioButton) {
        painter->setRenderHint(QPainter::Antialiasing);
        draw_indicator(*painter, *option, element == PE_IndicatorRadioButton);
    } else if (element == PE_FrameLineEdit) {
        painter->setRenderHint(QPainter::Antialiasing);
        draw_field(*painter, *option, false);
    } else {
        QProxyStyle::drawPrimitive(element, option, painter, widget);
    }
    painter->restore();
}

void FlatStyle::drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                                   const QWidget* widget) const {
    if (control != CC_ComboBox && control != CC_SpinBox) {
        QProxyStyle::drawComplexControl(control, option, painter, widget);
        return;
    }
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    draw_field(*painter, *option, true);
    if (control == CC_SpinBox) draw_chevron(*painter, subControlRect(control, option, SC_SpinBoxUp, widget), -1);
    draw_chevron(*painter,
                 subControlRect(control, option, control == CC_SpinBox ? SC_SpinBoxDown : SC_ComboBoxArrow, widget), 1);
    painter->restore();
}

QSize FlatStyle::sizeFromContents(ContentsType type, const QStyleOption* option, const QSize& size,
                                  const QWidget* widget) const {
    const bool field = type == CT_ComboBox || type == CT_SpinBox || type == CT_LineEdit;
    return QProxyStyle::sizeFromContents(type, option, size, widget).expandedTo({0, field ? 26 : 0});
}

}  // namespace bsps::ui
