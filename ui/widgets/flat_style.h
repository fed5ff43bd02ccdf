#pragma once

#include <QPainter>
#include <QProxyStyle>
#include <QSize>
#include <QStyleOption>
#include <QStyleOptionComplex>
#include <QWidget>

namespace bsps::ui {

/// Fusion, with lists, fields, check boxes and radio buttons drawn flat in the theme's colours, like the buttons.
/// A style sheet cannot do this without picture files for their arrows and ticks.
class FlatStyle : public QProxyStyle {
public:
    FlatStyle() : QProxyStyle("Fusion") {}

    void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                       const QWidget* widget) const override;
    void drawComplexControl(ComplexControl control, const QStyleOptionComplex* option, QPainter* painter,
                            const QWidget* widget) const override;
    QSize sizeFromContents(ContentsType type, const QStyleOption* option, const QSize& size,
                           const QWidget* widget) const override;
};

}  // namespace bsps::ui
