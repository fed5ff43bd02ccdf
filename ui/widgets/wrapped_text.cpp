#include "ui/widgets/wrapped_text.h"

#include <QRegularExpression>
#include <QTextLayout>
#include <QTextOption>

namespace bsps::ui {
namespace {

/// A line should not end between a number and its unit, nor within a unit such as mg/kg.
void keep_quantity_together(QTextLine& line, const QString& text) {
    static const QRegularExpression parted(R"( \S*\d (\S*/)?$| \S*/$)");
    const int end = line.textStart() + line.textLength();
    if (end == text.size()) return;
    const QRegularExpressionMatch found = parted.match(text.mid(line.textStart(), line.textLength()));
    if (found.hasMatch()) line.setLineWidth(line.cursorToX(line.textStart() + found.capturedStart() + 1));
}

}  // namespace

QFont unshaped(QFont font) {
    font.setStyleStrategy(QFont::PreferNoShaping);
    return font;
}

QString with_units_tied(QString text) {
    static const QRegularExpression after_number(R"((?<=\d) )");
    return text.replace(after_number, QString(QChar::Nbsp));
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
        keep_quantity_together(line, text);
        line.setPosition({0, height});
        height += 1.32 * font.pixelSize();
    }
    layout.endLayout();
    if (painter != nullptr) layout.draw(painter, room.topLeft());
    return height;
}

}  // namespace bsps::ui
