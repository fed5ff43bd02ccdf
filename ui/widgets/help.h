#pragma once

#include <QPushButton>
#include <QString>
#include <QWidget>

namespace bsps::ui {

/// Shows the terms and their explanations, or a page of the manual.
void show_glossary(QWidget* parent);
void show_manual(QWidget* parent);
/// A term's explanation in the glossary; empty if it has none.
QString meaning_of(const QString& term);
/// A link that opens the glossary.
QPushButton* glossary_link(QWidget* page);

}  // namespace bsps::ui
