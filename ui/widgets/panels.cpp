#include "ui/widgets/panels.h"

#include <QStringList>
#include <QStyle>
#include <Qt>

#include "core/base/text.h"
#include "ui/jobs/task.h"

namespace bsps::ui {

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

QPushButton* disclosure(const QString& text, QWidget* panel) {
    panel->hide();
    const auto scroll_to = [panel] {
        for (QWidget* outer = panel; outer != nullptr; outer = outer->parentWidget()) {
            if (auto* area = qobject_cast<QScrollArea*>(outer)) area->ensureWidgetVisible(panel, 0, 8);
        }
    };
    return button(
        text,
        [panel, scroll_to] {
            panel->setVisible(panel->isHidden());
            if (panel->isVisible()) in_turn(panel, scroll_to);  // once it has been laid out
        },
        Look::link);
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
    constexpr qsizetype most_unfolded = 2;
    if (lines.size() <= most_unfolded) {
        show_warning(lines.join('\n'));
        return;
    }
    show_warning(lines.front(), qs(counted(lines.size() - 1, "Show {} more notice", "Show {} more notices")),
                 [this, lines, notices] {
                     show_warning(lines.join('\n'), tr("Show fewer"), [this, notices] { show_notices(notices); });
                 });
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

/// Qt's own minimum leaves out the lines that wrapped labels take.
void Dialog::showEvent(QShowEvent* event) {
    resize(width(), std::max(height(), layout()->hasHeightForWidth() ? layout()->totalHeightForWidth(width()) : 0));
    QDialog::showEvent(event);
}

}  // namespace bsps::ui
