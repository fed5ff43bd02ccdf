#pragma once

#include <QFont>
#include <QRectF>
#include <QString>

class QPainter;

namespace bsps::ui {

/// Beside digits, Inter has other glyphs for signs and brackets, which Qt leaves out of a PDF's text. A number that was
/// copied would lose its minus.
QFont unshaped(QFont font);
/// For a label, which breaks its own lines: the space after each number becomes a no-break space.
QString with_units_tied(QString text);
/// Wrapped within a word if need be. With no painter, it only measures. Returns the height.
double write_block(QPainter* painter, const QRectF& room, const QString& text, const QFont& font);

}  // namespace bsps::ui
