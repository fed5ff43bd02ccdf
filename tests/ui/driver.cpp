#include "tests/ui/driver.h"
#include "core/base/language.h"

#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QCoreApplication>
#include <QDeadlineTimer>
#include <QEvent>
#include <QKeySequence>
#include <QLabel>
#include <QLineEdit>
#include <QList>
#include <QListWidget>
#include <QListWidgetItem>
#include <QMenu>
#include <QMouseEvent>
#include <QObject>
#include <QPoint>
#include <QPointer>
#include <QSettings>
#include <QString>
#include <QTest>
#include <QTimer>
#include <QWidget>
#include <Qt>

namespace bsps::test {
namespace {

[[noreturn]] void fail(const QString& message) {
    throw std::runtime_error(message.toStdString());
}

/// Controls are asked for in English, whatever the window's language.
QString on_screen(const QString& english) {
    if (english.endsWith(" step")) return ui::tr("%1 step").arg(on_screen(english.chopped(5)));
    return ui::qs(translated(english.toStdString()));
}

}  // namespace

Session::Session(int& argc, char** argv) {
    if (qEnvironmentVariableIsEmpty("BSPS_TEST_PLATFORM")) qputenv("QT_QPA_PLATFORM", "offscreen");
    for (const char* name : {"XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
        qputenv(name, home_.path().toUtf8());
    QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    application_ = std::make_unique<QApplication>(argc, argv);
    QApplication::setQuitOnLastWindowClosed(false);
    QSettings("bsps", "bsps-studio").setValue("language", qEnvironmentVariable("BSPS_TEST_LANGUAGE", "en"));
    ui::set_up_application();
}

Driver::Driver() {
    window.resize(1366, 710);  // what a 1366 x 768 screen leaves
    window.show();
    window.activateWindow();
    QObject::connect(&poll_, &QTimer::timeout, &window, [this] {
        if (answers_.empty() || top() == &window || top()->property("answering").toBool() ||
            top()->objectName() == "presenter")
            return;
        const QPointer<QWidget> dialog = top();
        dialog->setProperty("answering", true);
        // Through a timer of its own, so that this one goes on firing for any dialog that the answer opens.
        QTimer::singleShot(0, &window, [this, dialog, answer = answers_.front()] {
            try {
                answer();
            } catch (const std::exception&) {
                failure_ = std::current_exception();
                if (dialog) dialog->close();
            }
        });
        answers_.pop_front();
    });
    poll_.start(10);
    settle();
}

QWidget* Driver::top() {
    if (QWidget* menu = QApplication::activePopupWidget()) return menu;
    return QApplication::activeModalWidget() != nullptr ? QApplication::activeModalWidget() : &window;
}

QWidget* Driver::find_widget(const QString& english, const std::function<bool(QWidget*)>& fits) {
    const QString name = on_screen(english);
    for (QWidget* widget : top()->findChildren<QWidget*>()) {
        const bool named =
            widget->accessibleName() == name || (qobject_cast<QAbstractButton*>(widget) != nullptr &&
                                                 widget->property("text").toString().remove('&') == name);
        if (named && widget->isVisible() && fits(widget)) return widget;
    }
    fail("Nothing on screen is called " + name);
}

bool Driver::shows(const QString& text) {
    const auto with_plain_spaces = [](QString words) { return words.replace(QChar::Nbsp, ' '); };
    return std::ranges::any_of(top()->findChildren<QLabel*>(), [&](const QLabel* label) {
        return label->isVisible() && with_plain_spaces(label->text()).contains(with_plain_spaces(text));
    });
}

void Driver::click(const QString& name) {
    ++clicks;
    auto* button = find<QAbstractButton>(name);
    wait_until([&] { return button->isEnabled(); }, 60);
    QTest::mouseClick(button, Qt::LeftButton, {}, {8, button->height() / 2});
}

void Driver::choose(const QString& list, const QString& item) {
    QWidget* control = find_widget(
        list, [](QWidget* widget) { return widget->inherits("QComboBox") || widget->inherits("QListWidget"); });
    clicks += qobject_cast<QComboBox*>(control) != nullptr ? 2 : 1;
    if (auto* view = qobject_cast<QListWidget*>(control)) {
        const QList<QListWidgetItem*> found = view->findItems(on_screen(item), Qt::MatchContains);
        if (found.empty()) fail("There is no item " + item);
        QTest::mouseClick(view->viewport(), Qt::LeftButton, {}, view->visualItemRect(found.front()).center());
        return;
    }
    auto* box = qobject_cast<QComboBox*>(control);
    const int index = box->findText(on_screen(item), Qt::MatchStartsWith);
    if (index < 0) fail("There is no item " + item);
    if (index == box->currentIndex()) return;
    // One key press from the entry beside it, so that no other entry is chosen on the way.
    box->setCurrentIndex(index == 0 ? 1 : index - 1);
    QTest::keyClick(box, index == 0 ? Qt::Key_Up : Qt::Key_Down);
}

void Driver::type(const QString& field, const QString& text) {
    QWidget* control = find(field);
    ++clicks;
    QTest::keyClick(control, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(control, text);
    if (top() == &window) QTest::keyClick(control, Qt::Key_Return);
}

void Driver::press(const QKeySequence& keys) {
    top()->activateWindow();
    if (!QTest::qWaitForWindowActive(top())) fail("The window takes no keys");
    QTest::keySequence(top(), keys);
}

void Driver::drag(QWidget* widget, const QList<QPoint>& path, Qt::KeyboardModifiers modifiers) {
    QTest::mousePress(widget, Qt::LeftButton, modifiers, path.front());
    for (const QPoint& point : path) {
        QMouseEvent move(QEvent::MouseMove, point, widget->mapToGlobal(point), Qt::NoButton, Qt::LeftButton, modifiers);
        QApplication::sendEvent(widget, &move);
    }
    QTest::mouseRelease(widget, Qt::LeftButton, modifiers, path.back());
}

void Driver::on_dialog(std::function<void()> action) {
    answers_.push_back(std::move(action));
}

void Driver::on_file_dialog(const std::string& path) {
    clicks += 2;
    on_dialog([this, path] {
        auto* field = top()->findChild<QLineEdit*>("fileNameEdit");
        if (field == nullptr) fail("This is not a file dialog");
        field->setText(ui::qs(path));  // key events cannot type letters beyond ASCII
        QTest::keyClick(field, Qt::Key_Return);
    });
}

void Driver::on_menu(const QString& item) {
    ++clicks;
    on_dialog([this, item] {
        auto* menu = qobject_cast<QMenu*>(top());
        for (QAction* action : menu->actions()) {
            if (action->text().startsWith(on_screen(item))) menu->setActiveAction(action);
        }
        QTest::keyClick(menu, Qt::Key_Return);
    });
}

void Driver::wait_until(const std::function<bool()>& done, int seconds) {
    const QDeadlineTimer deadline(1000 * seconds);
    while (!done()) {
        if (deadline.hasExpired()) fail("The wait timed out");
        QTest::qWait(3);
    }
}

void Driver::settle() {
    int quiet = 0;
    wait_until([&] { return (quiet = ui::Task::busy_count() == 0 ? quiet + 1 : 0) > 3; });
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Driver::open(const std::string& path) {
    on_file_dialog(path);
    press(QKeySequence::Open);
    settle();
}

void Driver::run() {
    click("Run step");
    settle();
    click("Run");
    settle();
}

}  // namespace bsps::test
