#include "ui/widgets/path_field.h"

#include <QLabel>

#include "ui/widgets/controls.h"
#include "ui/widgets/file_dialogs.h"

namespace bsps::ui {

QLineEdit* add_path(QFormLayout* fields, const QString& name, const QString& filter, const QString& placeholder) {
    auto* field = new QLineEdit;
    field->setPlaceholderText(placeholder);
    field->setAccessibleName(name);
    QLabel* title = label(name);
    title->setWordWrap(false);
    title->setMinimumWidth(0);
    fields->addRow(title, row_of({field, button(tr("Browse…"), [field, name, filter] {
                                      for (const QString& path : ask_open(field, name, filter)) field->setText(path);
                                  })}));
    return field;
}

}  // namespace bsps::ui
