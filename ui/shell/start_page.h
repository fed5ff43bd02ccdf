#pragma once

#include <QObject>
#include <QShowEvent>
#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <QWidget>

#include "ui/widgets/resources.h"

namespace bsps::ui {

/// What the window shows while no project is open: Open, work left by a crash, recent files and the examples.
class StartPage : public QWidget {
    Q_OBJECT

public:
    StartPage();

Q_SIGNALS:
    void open_requested();
    void file_chosen(const QString& path);
    void example_chosen(const bsps::ui::Example& example);
    void recovery_chosen(const QString& path);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void list_files();

    QVBoxLayout* files_ = new QVBoxLayout;
};

QStringList recent_files();
void remember_file(const QString& path);

}  // namespace bsps::ui
