#include "ui/widgets/controls.h"

#include <QAbstractSpinBox>
#include <QApplication>
#include <QLayoutItem>
#include <QObject>
#include <QPaintEvent>
#include <QPainter>
#include <QPointer>
#include <QRegularExpression>
#include <QRegularExpressionValidator>
#include <QSignalBlocker>
#include <QSizePolicy>
#include <Qt>

#include "core/io/text/number_text.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

namespace {

class ElidedLabel : public QLabel {
protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter(this).drawText(rect(), Qt::AlignVCenter | Qt::TextSingleLine,
                                fontMetrics().elidedText(text(), Qt::ElideMiddle, width()));
    }
};

}  // namespace

QLabel* label(const QString& text) {
    auto* result = new QLabel;
    result->setTextFormat(Qt::PlainText);
    result->setWordWrap(true);
    result->setMinimumWidth(1);  // a long word is clipped rather than widening the window
    result->setText(text);
    return result;
}

QLabel* muted(const QString& text) {
    QLabel* result = label(text);
    result->setProperty("role", "muted");
    return result;
}

QLabel* heading(const QString& text, int pixels) {
    QLabel* result = label(text);
    result->setFont(sized_font(pixels, true));
    return result;
}

QLabel* short_heading(const QString& text, int pixels) {
    auto* result = new ElidedLabel;
    result->setTextFormat(Qt::PlainText);
    result->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    result->setFont(sized_font(pixels, true));
    result->setText(text);
    return result;
}

QString shortened(const QString& name, qsizetype characters) {
    return name.size() <= characters ? name : name.left(characters / 2) + "…" + name.right((characters - 1) / 2);
}

QLabel* section(const QString& text) {
    QLabel* result = heading(text.toUpper(), 11);
    result->setProperty("role", "section");
    result->setContentsMargins(0, 7, 0, 1);
    return result;
}

void commit_editing() {
    QWidget* editing = QApplication::focusWidget();
    if (qobject_cast<QLineEdit*>(editing) != nullptr || qobject_cast<QAbstractSpinBox*>(editing) != nullptr)
        editing->clearFocus();
}

void show_text(QLineEdit* field, const QString& text) {
    if (!field->isModified() || !field->hasFocus()) field->setText(text);
}

QPushButton* button(const QString& text, const std::function<void()>& action, Look look) {
    static constexpr std::array roles{"plain", "primary", "link", "step"};
    auto* result = new QPushButton(text);
    result->setProperty("role", roles.at(static_cast<std::size_t>(look)));
    result->setAutoDefault(false);
    result->setFocusPolicy(Qt::TabFocus);
    if (look == Look::link) result->setCursor(Qt::PointingHandCursor);
    QObject::connect(result, &QPushButton::clicked, result, [result, action] {
        // Clicking takes no focus, so a field that is still being edited has to be committed first.
        const QPointer<QPushButton> alive(result);
        commit_editing();
        if (alive) action();
    });
    return result;
}

void set_tip(QWidget* control, const QString& text) {
    control->setToolTip(text.isEmpty() ? text : "<p>" + text.toHtmlEscaped() + "</p>");
    control->setAccessibleDescription(text);
}

void allow(QWidget* control, const QString& reason) {
    control->setEnabled(reason.isEmpty());
    set_tip(control, reason);
}

void set_up_choice(QComboBox* box, const std::function<void(int)>& chosen) {
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(6);
    box->setFocusPolicy(Qt::StrongFocus);
    if (chosen) QObject::connect(box, &QComboBox::activated, box, chosen);
}

QComboBox* choice(const QStringList& items, const std::function<void(int)>& chosen) {
    auto* box = new QComboBox;
    box->addItems(items);
    set_up_choice(box, chosen);
    return box;
}

void fill(QComboBox* box, const QStringList& items, const QString& current) {
    box->clear();
    box->addItems(items);
    box->setCurrentIndex(std::max<int>(0, items.indexOf(current)));
}

QCheckBox* check_box(const QString& text, const std::function<void(bool)>& toggled) {
    auto* box = new QCheckBox(text);
    QObject::connect(box, &QCheckBox::clicked, box, toggled);
    return box;
}

QSpinBox* spin_box(int least, int most, const std::function<void(int)>& changed) {
    auto* box = new QSpinBox;
    box->setRange(least, most);
    box->setKeyboardTracking(false);
    if (changed) QObject::connect(box, &QSpinBox::valueChanged, box, changed);
    return box;
}

void show_value(QSpinBox* box, std::size_t value) {
    const QSignalBlocker quiet(box);
    box->setValue(static_cast<int>(std::min<std::size_t>(value, box->maximum())));
}

QLineEdit* text_field(const QString& placeholder, const std::function<void(const std::string&)>& finished) {
    auto* field = new QLineEdit;
    field->setPlaceholderText(placeholder);
    QObject::connect(field, &QLineEdit::editingFinished, field, [field, finished] {
        if (!field->isModified()) return;
        field->setModified(false);
        finished(field->text().trimmed().toStdString());
    });
    return field;
}

QLineEdit* number_field(const QString& placeholder, const std::function<void()>& edited) {
    auto* field = new QLineEdit;
    field->setPlaceholderText(placeholder);
    field->setAccessibleName(placeholder);
    field->setValidator(new QRegularExpressionValidator(
        QRegularExpression(R"(([-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?)?)"), field));
    if (edited) QObject::connect(field, &QLineEdit::editingFinished, field, edited);
    return field;
}

std::optional<double> number_in(const QLineEdit* field) {
    const NumberText number = read_number(field->text().replace(',', '.').toStdString());
    return number.kind > NumberText::Kind::word ? std::optional(number.with_point) : std::nullopt;
}

QFormLayout* form() {
    auto* layout = new QFormLayout;
    layout->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    layout->setVerticalSpacing(5);
    layout->setContentsMargins(0, 0, 0, 0);
    return layout;
}

QHBoxLayout* row_of(std::initializer_list<QWidget*> widgets) {
    auto* layout = new QHBoxLayout;
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(6);
    for (QWidget* widget : widgets) widget != nullptr ? layout->addWidget(widget) : layout->addStretch(1);
    return layout;
}

void clear_layout(QLayout* layout) {
    while (const std::unique_ptr<QLayoutItem> item{layout->takeAt(0)}) {
        if (item->widget() == nullptr) continue;
        item->widget()->hide();
        item->widget()->deleteLater();
    }
}

}  // namespace bsps::ui
