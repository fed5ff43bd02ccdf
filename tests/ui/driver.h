#pragma once

#include <QApplication>
#include <QKeySequence>
#include <QList>
#include <QPoint>
#include <QString>
#include <QTemporaryDir>
#include <QTimer>
#include <QWidget>
#include <Qt>

#include <deque>
#include <functional>

#include "ui/map/canvas.h"
#include "ui/shell/main_window.h"

namespace bsps::test {

/// Works the real window with mouse and key events, finding controls as a screen reader would.
/// Anything that cannot be found or done throws std::runtime_error.
class Driver {
public:
    Driver();

    /// The visible control with this text or accessible name, in the topmost dialog or else the window.
    template <class Widget = QWidget>
    Widget* find(const QString& name) {
        return dynamic_cast<Widget*>(
            find_widget(name, [](QWidget* widget) { return dynamic_cast<Widget*>(widget) != nullptr; }));
    }
    bool shows(const QString& text);

    void click(const QString& name);
    void choose(const QString& list, const QString& item);
    void type(const QString& field, const QString& text);
    void press(const QKeySequence& keys);
    static void drag(QWidget* widget, const QList<QPoint>& path, Qt::KeyboardModifiers modifiers = {});

    /// Queues what to do with the next dialog or menu that opens.
    void on_dialog(std::function<void()> action);
    void on_file_dialog(const std::string& path);
    void on_menu(const QString& item);

    void open(const std::string& path);
    /// Goes to the Run step, presses Run and waits.
    void run();
    static void wait_until(const std::function<bool()>& done, int seconds = 300);
    /// Waits until no background work is left.
    void settle();

    ui::Document& document() { return window.document(); }
    ui::MainWindow window;
    int clicks = 0;  ///< That a user would have made. A file dialog takes two.

private:
    QWidget* top();
    QWidget* find_widget(const QString& english, const std::function<bool(QWidget*)>& fits);

    std::deque<std::function<void()>> answers_;
    QTimer poll_;
    std::exception_ptr failure_;
};

/// Creates the application, with settings and recovery files kept in a folder of its own.
class Session {
public:
    Session(int& argc, char** argv);

private:
    QTemporaryDir home_;
    std::unique_ptr<QApplication> application_;
};

}  // namespace bsps::test
