#pragma once

#include <QAction>
#include <QButtonGroup>
#include <QCloseEvent>
#include <QDragEnterEvent>
#include <QDropEvent>
#include <QLabel>
#include <QList>
#include <QMainWindow>
#include <QObject>
#include <QPushButton>
#include <QStackedWidget>
#include <QString>
#include <QWidget>

#include "ui/pages/page.h"

namespace bsps::ui {

class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;
    MainWindow(const MainWindow&) = delete;
    MainWindow& operator=(const MainWindow&) = delete;

    /// Asks first if that would lose work.
    void open(const QString& path);
    void go_to(Step step);
    Document& document() { return document_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* make_header();
    void make_menus();
    void make_status_bar();
    void refresh();
    void ask_and_open();
    void save(bool ask_name);
    void after_saves(const std::function<void()>& proceed);
    /// Takes no input while the project is about to be replaced, since any edit would be lost.
    void hold_input();
    /// Calls `proceed` once unsaved changes and running work have been saved or given up.
    void when_safe(const std::function<void()>& proceed);
    void present();

    Document document_;
    QStackedWidget* pages_ = new QStackedWidget;
    QWidget* header_ = nullptr;
    QLabel* title_ = short_heading({}, 16);
    QButtonGroup* steps_ = new QButtonGroup(this);
    QPushButton* present_ = nullptr;
    QLabel* light_ = label();
    QLabel* status_ = muted();
    QLabel* hint_ = muted();
    QList<QAction*> project_actions_;
    QString opening_;
    std::function<void()> after_saves_;
    bool may_close_ = false;
};

/// Names the application for its settings, and gives it its icon and the user's language and theme.
void set_up_application();

}  // namespace bsps::ui
