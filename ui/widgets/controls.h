#pragma once

#include <QByteArrayView>
#include <QCheckBox>
#include <QComboBox>
#include <QCoreApplication>
#include <QDialog>
#include <QFormLayout>
#include <QFrame>
#include <QHBoxLayout>
#include <QLabel>
#include <QLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QScrollArea>
#include <QSpinBox>
#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <QWidget>

#include <functional>
#include <string>
#include <vector>

#include "core/base/error.h"

/// Small builders, so that every page looks and behaves alike. Labels never read their text as markup.
namespace bsps::ui {

inline QString tr(const char* text) {
    return QCoreApplication::translate("bsps", text);
}
inline QString qs(std::string_view text) {
    return QString::fromUtf8(QByteArrayView(text));
}
QStringList qs(const std::vector<std::string>& texts);
/// A message without its mentions of command-line flags.
QString for_window(std::string_view message);

QLabel* label(const QString& text = {});
QLabel* muted(const QString& text = {});
QLabel* heading(const QString& text, int pixels = 15);
QLabel* section(const QString& text);

enum class Look : std::uint8_t { plain, primary, link, step };
QPushButton* button(const QString& text, const std::function<void()>& action, Look look = Look::plain);
/// Enables a control if `reason` is empty, and otherwise lets it say why it is not.
void allow(QWidget* control, const QString& reason);
void set_tip(QWidget* control, const QString& text);

/// `chosen` is called only for the user's own choices.
QComboBox* choice(const QStringList& items, const std::function<void(int)>& chosen);
void fill(QComboBox* box, const QStringList& items, const QString& current);
QCheckBox* check_box(const QString& text, const std::function<void(bool)>& toggled);
QSpinBox* spin_box(int least, int most, const std::function<void(int)>& changed = {});
/// Without calling back.
void show_value(QSpinBox* box, std::size_t value);
/// A field for a number that may be left empty.
QLineEdit* number_field(const QString& placeholder, const std::function<void()>& edited = {});
std::optional<double> number_in(const QLineEdit* field);

QFormLayout* form();
/// Also gives the field its accessible name.
template <class Field>
Field* add_row(QFormLayout* layout, const QString& name, Field* field) {
    field->setAccessibleName(name);
    layout->addRow(name, field);
    layout->labelForField(field)->setMinimumWidth(100);  // so that the fields of forms above each other line up
    return field;
}
/// Widgets side by side. A null stands for empty space that stretches.
QHBoxLayout* row_of(std::initializer_list<QWidget*> widgets);
void clear_layout(QLayout* layout);

/// A rounded panel with a column of contents.
class Card : public QFrame {
public:
    /// With a width, the card keeps it and its contents scroll.
    explicit Card(int fixed_width = 0);
    QVBoxLayout* column() const { return column_; }

private:
    QVBoxLayout* column_;
};

QScrollArea* scrolling(QLayout* contents);

/// A problem or some warnings, shown beside their cause. Hidden while it has nothing to say.
class Banner : public QFrame {
public:
    Banner();
    void show_problem(const QString& text, const QString& remedy = {}, std::function<void()> action = {});
    void show_warning(const QString& text, const QString& remedy = {}, std::function<void()> action = {});
    void show_notices(const Notices& notices);

private:
    void present(const char* kind, const QString& text, const QString& remedy, std::function<void()> action);

    QLabel* text_;
    QPushButton* remedy_;
    std::function<void()> action_;
};

/// A dialog with its contents above OK and Cancel.
class Dialog : public QDialog {
public:
    Dialog(QWidget* parent, const QString& title, const QString& accept_text);

protected:
    QVBoxLayout* contents() const { return contents_; }
    QPushButton* ok() const { return ok_; }

private:
    QVBoxLayout* contents_;
    QPushButton* ok_;
};

/// Both start in the folder last used, and return nothing if cancelled. A name without a suffix gets the filter's.
QStringList ask_open(QWidget* parent, const QString& title, const QString& filters, bool several = false);
QString ask_save(QWidget* parent, const QString& title, const QString& name, const QString& filters);

}  // namespace bsps::ui
