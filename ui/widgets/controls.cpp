#include "ui/widgets/controls.h"

#include <QAbstractSpinBox>
#include <QApplication>
#include <QDir>
#include <QFileDialog>
#include <QFileInfo>
#include <QLayoutItem>
#include <QObject>
#include <QPointer>
#include <QRegularExpression>
#include <QRegularExpressionValidator>
#include <QSettings>
#include <QSignalBlocker>
#include <QStyle>
#include <Qt>

#include "core/io/number_text.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {
namespace {

QStringList run_file_dialog(QFileDialog& dialog) {
    QSettings settings;
    dialog.setDirectory(settings.value("folder", QDir::homePath()).toString());
    if (dialog.exec() != QDialog::Accepted) return {};
    settings.setValue("folder", QFileInfo(dialog.selectedFiles().front()).absolutePath());
    return dialog.selectedFiles();
}

}  // namespace

QStringList qs(const std::vector<std::string>& texts) {
    QStringList list;
    for (const std::string& text : texts) list.append(qs(text));
    return list;
}

QString for_window(std::string_view message) {
    static const QRegularExpression flags(R"( \((--|:scale)[^)]*\))");
    return qs(message).remove(flags);
}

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

QLabel* section(const QString& text) {
    QLabel* result = heading(text.toUpper(), 11);
    result->setProperty("role", "section");
    result->setContentsMargins(0, 7, 0, 1);
    return result;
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
        QWidget* editing = QApplication::focusWidget();
        if (qobject_cast<QLineEdit*>(editing) != nullptr || qobject_cast<QAbstractSpinBox*>(editing) != nullptr)
            editing->clearFocus();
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

QComboBox* choice(const QStringList& items, const std::function<void(int)>& chosen) {
    auto* box = new QComboBox;
    box->addItems(items);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(6);
    box->setFocusPolicy(Qt::StrongFocus);
    if (chosen) QObject::connect(box, &QComboBox::activated, box, chosen);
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

QScrollArea* scrolling(QLayout* contents) {
    auto* area = new QScrollArea;
    auto* body = new QWidget;
    body->setObjectName("body");
    body->setLayout(contents);
    area->setWidget(body);
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->viewport()->setAutoFillBackground(false);
    body->setAutoFillBackground(false);
    return area;
}

Card::Card(int fixed_width) : column_(new QVBoxLayout) {
    setObjectName("card");
    column_->setContentsMargins(14, 12, 14, 12);
    column_->setSpacing(6);
    if (fixed_width == 0) {
        setLayout(column_);
        return;
    }
    setFixedWidth(fixed_width);
    auto* outer = new QVBoxLayout(this);
    outer->setContentsMargins(1, 3, 1, 3);
    QScrollArea* area = scrolling(column_);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    outer->addWidget(area);
}

Banner::Banner()
    : text_(label()),
      remedy_(button(
          {},
          [this] {
              const std::function<void()> action = action_;  // it may replace itself
              action();
          },
          Look::link)) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(12, 7, 10, 7);
    column->setSpacing(2);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    column->addWidget(text_);
    column->addWidget(remedy_, 0, Qt::AlignLeft);
    hide();
}

void Banner::present(const char* kind, const QString& text, const QString& remedy, std::function<void()> action) {
    setObjectName(kind);
    style()->unpolish(this);
    style()->polish(this);
    text_->setText(text);
    remedy_->setText(QString(remedy).replace('&', "&&"));
    remedy_->setVisible(!remedy.isEmpty());
    action_ = std::move(action);
    setVisible(!text.isEmpty());
}

void Banner::show_problem(const QString& text, const QString& remedy, std::function<void()> action) {
    present("problem", text, remedy, std::move(action));
}

void Banner::show_warning(const QString& text, const QString& remedy, std::function<void()> action) {
    present("warning", text, remedy, std::move(action));
}

void Banner::show_notices(const Notices& notices) {
    QStringList lines;
    for (const Notice& notice : notices) lines.append(for_window(notice.message));
    show_warning(lines.join("\n"));
}

Dialog::Dialog(QWidget* parent, const QString& title, const QString& accept_text)
    : QDialog(parent),
      contents_(new QVBoxLayout),
      ok_(button(
          accept_text, [this] { accept(); }, Look::primary)) {
    setWindowTitle(title);
    setMinimumWidth(460);
    ok_->setDefault(true);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(16, 14, 16, 14);
    column->setSpacing(10);
    column->addLayout(contents_, 1);
    column->addLayout(row_of({nullptr, button(tr("Cancel"), [this] { reject(); }), ok_}));
}

QStringList ask_open(QWidget* parent, const QString& title, const QString& filters, bool several) {
    QFileDialog dialog(parent, title, {}, filters + ";;" + tr("All files (*)"));
    dialog.setFileMode(several ? QFileDialog::ExistingFiles : QFileDialog::ExistingFile);
    return run_file_dialog(dialog);
}

QString ask_save(QWidget* parent, const QString& title, const QString& name, const QString& filters) {
    QFileDialog dialog(parent, title, {}, filters);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    const auto follow = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", 1, 1).remove(')').trimmed());
    };
    follow(filters.section(";;", 0, 0));
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, follow);
    dialog.selectFile(QString(name).replace(QRegularExpression(R"([/\\:.])"), "_"));
    return run_file_dialog(dialog).value(0);
}

}  // namespace bsps::ui
