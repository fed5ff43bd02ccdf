#pragma once

#include <QDialog>
#include <QFrame>
#include <QLabel>
#include <QLayout>
#include <QPushButton>
#include <QScrollArea>
#include <QString>
#include <QVBoxLayout>
#include <QWidget>

#include "core/base/error.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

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
/// A link that shows and hides `panel`, which starts hidden, and scrolls it into view.
QPushButton* disclosure(const QString& text, QWidget* panel);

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
    void showEvent(QShowEvent* event) override;

private:
    QVBoxLayout* contents_;
    QPushButton* ok_;
};

}  // namespace bsps::ui
