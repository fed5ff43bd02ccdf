#pragma once

#include <QByteArrayView>
#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QHBoxLayout>
#include <QLabel>
#include <QLayout>
#include <QLineEdit>
#include <QPushButton>
#include <QSpinBox>
#include <QString>
#include <QStringList>
#include <QWidget>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

/// Small builders, so that every page looks and behaves alike. Labels never read their text as markup.

#include "ui/base/text.h"

namespace bsps::ui {

QLabel* label(const QString& text = {});
QLabel* muted(const QString& text = {});
QLabel* heading(const QString& text, int pixels = 15);
/// One line that gives up its middle when it lacks room, since names often differ only at their ends.
QLabel* short_heading(const QString& text, int pixels = 15);
/// The same for a name of at most this many characters.
QString shortened(const QString& name, qsizetype characters = 18);
QLabel* section(const QString& text);

/// Makes a field that is being typed in hand over its text. Call it before any action that reads the project.
void commit_editing();
/// Leaves alone a field that is being typed in.
void show_text(QLineEdit* field, const QString& text);

enum class Look : std::uint8_t { plain, primary, link, step };
QPushButton* button(const QString& text, const std::function<void()>& action, Look look = Look::plain);
/// Enables a control if `reason` is empty, and otherwise lets it say why it is not.
void allow(QWidget* control, const QString& reason);
void set_tip(QWidget* control, const QString& text);

/// `chosen` is called only for the user's own choices.
void set_up_choice(QComboBox* box, const std::function<void(int)>& chosen);
QComboBox* choice(const QStringList& items, const std::function<void(int)>& chosen);
/// A list that stands for values, each beside its label, so that no order has to be kept in step with another.
template <class Value>
class Choice : public QComboBox {
public:
    using Items = std::vector<std::pair<Value, QString>>;

    Choice(Items items, const std::function<void(Value)>& chosen) : items_(std::move(items)) {
        for (const auto& item : items_) addItem(item.second);
        set_up_choice(this, [this, chosen](int) { chosen(value()); });
    }
    Value value() const { return items_.at(currentIndex()).first; }
    /// Without calling back. A value that is not in the list leaves it blank.
    void show_value(const Value& shown) {
        setCurrentIndex(std::ranges::find(items_, shown, &Items::value_type::first) - items_.begin());
    }

private:
    Items items_;
};

/// All families, or all kinds of model.
template <class Kind>
Choice<Kind>* choice_of(const std::function<void(Kind)>& chosen) {
    typename Choice<Kind>::Items items;
    for (const Kind kind : Kind::all()) items.emplace_back(kind, tr(kind->label));
    return new Choice<Kind>(std::move(items), chosen);
}

void fill(QComboBox* box, const QStringList& items, const QString& current);
QCheckBox* check_box(const QString& text, const std::function<void(bool)>& toggled);
QSpinBox* spin_box(int least, int most, const std::function<void(int)>& changed = {});
/// Without calling back.
void show_value(QSpinBox* box, std::size_t value);
/// `finished` gets its text, trimmed, when the user has changed that and leaves it.
QLineEdit* text_field(const QString& placeholder, const std::function<void(const std::string&)>& finished);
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

}  // namespace bsps::ui
