#include <QAbstractButton>
#include <QAction>
#include <QActionGroup>
#include <QInputDialog>
#include <QKeySequence>
#include <QLineEdit>
#include <QMenu>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QString>
#include <QWidget>
#include <Qt>

#include "core/base/version.h"
#include "ui/base/language.h"
#include "ui/shell/main_window.h"
#include "ui/shell/start_page.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/help.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

void MainWindow::make_menus() {
    QMenu* file = menuBar()->addMenu(tr("&File"));
    file->addAction(tr("&Open…"), QKeySequence::Open, this, &MainWindow::ask_and_open);
    QMenu* recent = file->addMenu(tr("Open &Recent"));
    connect(file, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& path : recent_files())
            recent->addAction(QString(path).replace('&', "&&"), this, [this, path] { open(path); });
        recent->setEnabled(!recent->isEmpty());
    });
    QMenu* samples = file->addMenu(tr("Open &Example"));
    for (const Example& example : examples())
        samples->addAction(example.title, this,
                           [this, example] { when_safe([this, example] { document_.open_example(example); }); });
    file->addSeparator();
    project_actions_ = {file->addAction(tr("&Save"), QKeySequence::Save, this, [this] { save(false); }),
                        file->addAction(tr("Save &As…"), QKeySequence("Ctrl+Shift+S"), this, [this] { save(true); }),
                        file->addAction(tr("&Close"), QKeySequence("Ctrl+W"), this,
                                        [this] { when_safe([this] { document_.close(); }); })};
    file->addSeparator();
    project_actions_.append(
        file->addAction(tr("Read the Data A&gain"), this, [this] { document_.update_from({}, false); }));
    project_actions_.append(file->addAction(tr("&Update from Another File…"), this, [this] {
        for (const QString& path : ask_open(this, tr("The new data"), point_filter()))
            document_.update_from(path, false);
    }));
    file->addSeparator();
    file->addAction(tr("&Quit"), QKeySequence("Ctrl+Q"), this, &QWidget::close);

    QMenu* edit = menuBar()->addMenu(tr("&Edit"));
    edit->addAction(document_.undo_stack().createUndoAction(this, tr("&Undo")));
    edit->actions().back()->setShortcut(QKeySequence::Undo);
    edit->addAction(document_.undo_stack().createRedoAction(this, tr("&Redo")));
    edit->actions().back()->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    edit->addSeparator();
    project_actions_.append(edit->addAction(tr("Re&name the Project…"), this, [this] {
        const QString name = QInputDialog::getText(this, tr("Rename the project"), tr("Title"), QLineEdit::Normal,
                                                   qs(document_.project().title))
                                 .trimmed();
        if (!name.isEmpty())
            document_.edit(tr("rename the project"), [&](Project& project) { project.title = name.toStdString(); });
    }));

    QMenu* view = menuBar()->addMenu(tr("&View"));
    for (QAbstractButton* step : steps_->buttons()) {
        const int id = steps_->id(step);
        project_actions_.append(view->addAction(step->accessibleName(), QKeySequence(QString("Ctrl+%1").arg(id + 1)),
                                                this, [this, id] { go_to(static_cast<Step>(id)); }));
    }
    view->addSeparator();
    project_actions_.append(view->addAction(tr("Run &Now"), QKeySequence("Ctrl+R"), this, [this] {
        go_to(Step::run);
        document_.start_run();
    }));
    project_actions_.append(view->addAction(tr("&Present"), Qt::Key_F5, this, &MainWindow::present));
    QAction* dark = view->addAction(tr("&Dark Theme"), QKeySequence("Ctrl+D"), this, [this] {
        QSettings().setValue("dark", !theme().dark);
        apply_theme(!theme().dark);
        refresh();
    });
    dark->setCheckable(true);
    dark->setChecked(theme().dark);
    QMenu* language = view->addMenu(tr("&Language"));
    auto* one_of = new QActionGroup(language);
    for (const Language& each : languages()) {
        QAction* action = one_of->addAction(language->addAction(each.name, this, [this, each] {
            QSettings().setValue("language", qs(each.code));
            QMessageBox::information(this, each.name,
                                     tr("The language changes the next time that the program starts."));
        }));
        action->setCheckable(true);
        action->setChecked(each.code == language_code());
    }

    QMenu* help = menuBar()->addMenu(tr("&Help"));
    help->addAction(tr("&Manual"), Qt::Key_F1, this, [this] { show_manual(this); });
    help->addAction(tr("What the &Terms Mean"), this, [this] { show_glossary(this); });
    help->addAction(tr("&About"), this, [this] {
        QMessageBox::about(this, tr("About BSPS Studio"),
                           tr("BSPS Studio %1\n\nThe method is that of Cabel, Sugasawa, Kato, Takanashi and McAlinn, "
                              "“Bayesian Spatial Predictive Synthesis”, arXiv:2203.05197.\n\n"
                              "Free software under the GNU General Public License, version 3 or later. Coasts and "
                              "lakes are from GSHHG (LGPL), borders and rivers from "
                              "Natural Earth, and towns from GeoNames (CC BY 4.0). Reports hold Leaflet (BSD licence).")
                               .arg(qs(product_version())));
    });
}

}  // namespace bsps::ui
