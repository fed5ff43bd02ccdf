#include "ui/widgets/wrapped_text.h"

#include <QTextLayout>
#include <QTextOption>

namespace bsps::ui {

QFont unshaped(QFont font) {
    font.setStyleStrategy(QFont::PreferNoShaping);
    return font;
}

double write_block(QPainter* painter, const QRectF& room, const QString& text, const QFont& font) {
    QTextLayout layout(text, unshaped(font));
    QTextOption option;
    option.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
    option.setUseDesignMetrics(true);
    layout.setTextOption(option);
    layout.beginLayout();
    double height = 0;
    for (QTextLine line = layout.createLine(); line.isValid() && !text.isEmpty(); line = layout.createLine()) {
        line.setLineWidth(room.width());
        line.setPosition({0, height});
        height += 1.32 * font.pixelSize();
    }
    layout.endLayout();
    if (painter != nullptr) layout.draw(painter, room.topLeft());
    return height;
}

}  // namespace bsps::ui
