#include "ui/shell/start_page.h"

#include <QFile>
#include <QFileInfo>
#include <QGridLayout>
#include <QHBoxLayout>
#include <QLabel>
#include <QLocale>
#include <QPushButton>
#include <QSettings>
#include <QShowEvent>
#include <QString>
#include <QStringList>
#include <QVBoxLayout>
#include <Qt>

#include "ui/document/recovery.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

QStringList recent_files() {
    return QSettings().value("recent").toStringList();
}

void remember_file(const QString& path) {
    QStringList paths = QStringList{QFileInfo(path).absoluteFilePath()} + recent_files();
    paths.removeDuplicates();
    QSettings().setValue("recent", paths.mid(0, 8));
}

StartPage::StartPage() {
    auto* icon = new QLabel;
    icon->setPixmap(application_icon().pixmap(56));
    auto* welcome = new Card;
    welcome->setFixedWidth(380);
    welcome->column()->setContentsMargins(28, 26, 28, 22);
    welcome->column()->addWidget(icon);
    welcome->column()->addWidget(heading("BSPS Studio", 26));
    welcome->column()->addWidget(
        label(tr("Several models predict one quantity over a map, and each is good in different places. Combine them, "
                 "and see which to trust where.")));
    welcome->column()->addSpacing(8);
    QPushButton* open = button(
        tr("Open a file…"), [this] { Q_EMIT open_requested(); }, Look::primary);
    open->setMinimumHeight(36);
    welcome->column()->addWidget(open);
    welcome->column()->addWidget(muted(
        tr("CSV, Excel, shapefile, GeoPackage, GeoJSON or a saved project. You can also drop it on this window.")));
    welcome->column()->addLayout(files_);
    welcome->column()->addStretch();

    auto* grid = new QGridLayout;
    for (const Example& example : examples()) {
        auto* card = new Card;
        card->setMinimumSize(260, 200);
        card->column()->setContentsMargins(18, 16, 18, 16);
        QPushButton* opener = button(tr("Open the example"), [this, example] { Q_EMIT example_chosen(example); });
        opener->setAccessibleName(example.title);
        card->column()->addWidget(heading(example.title));
        card->column()->addWidget(label(example.description));
        card->column()->addWidget(muted(example.credit));
        card->column()->addStretch();
        card->column()->addWidget(opener, 0, Qt::AlignLeft);
        grid->addWidget(card, grid->count() / 3, grid->count() % 3);
    }
    auto* row = new QHBoxLayout;
    row->addStretch();
    row->addWidget(welcome);
    row->addLayout(grid);
    row->addStretch();
    auto* column = new QVBoxLayout;
    setLayout(row_of({scrolling(column)}));
    column->addStretch();
    column->addLayout(row);
    column->addStretch();
}

void StartPage::showEvent(QShowEvent* /*event*/) {
    list_files();
}

void StartPage::list_files() {
    clear_layout(files_);
    for (const QString& path : Recovery::abandoned().mid(0, 1)) {
        auto* banner = new Banner;
        files_->addWidget(banner);
        banner->show_warning(tr("There is unsaved work from %1, when the program ended unexpectedly.")
                                 .arg(QLocale().toString(QFileInfo(path).lastModified(), QLocale::ShortFormat)),
                             tr("Recover it"), [this, path] { Q_EMIT recovery_chosen(path); });
        files_->addWidget(button(
            tr("Discard that work"),
            [this, path] {
                QFile::remove(path);
                list_files();
            },
            Look::link));
    }
    const QStringList recent = recent_files().mid(0, 5);
    if (!recent.empty()) files_->addWidget(section(tr("Recent")));
    for (const QString& path : recent) {
        const QString name =
            fontMetrics().elidedText(QFileInfo(path).fileName(), Qt::ElideMiddle, 300).replace('&', "&&");
        QPushButton* link = button(
            name, [this, path] { Q_EMIT file_chosen(path); }, Look::link);
        set_tip(link, path);
        files_->addWidget(link);
    }
}

}  // namespace bsps::ui
