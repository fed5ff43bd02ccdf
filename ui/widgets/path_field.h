#pragma once

#include <QFormLayout>
#include <QLineEdit>
#include <QString>

namespace bsps::ui {

/// A row for a path that can be typed or browsed for.
QLineEdit* add_path(QFormLayout* fields, const QString& name, const QString& filter, const QString& placeholder);

}  // namespace bsps::ui
