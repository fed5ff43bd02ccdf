#include "ui/shell/main_window.h"

#include <QApplication>
#include <QColor>
#include <QCoreApplication>
#include <QFrame>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSize>
#include <QSizePolicy>
#include <QStatusBar>
#include <QStringList>
#include <QTimer>
#include <QUndoStack>
#include <QUrl>
#include <QVBoxLayout>
#include <Qt>

#include "core/base/plain_locale.h"
#include "core/base/text.h"
#include "ui/base/language.h"
#include "ui/pages/pages.h"
#include "ui/shell/presenter.h"
#include "ui/shell/start_page.h"
#include "ui/widgets/file_dialogs.h"
#include "ui/widgets/panels.h"
#include "ui/widgets/task_bar.h"

namespace bsps::ui {
namespace {

QColor status_colour(Document& document) {
    if (!document.run() || document.run_task().busy()) return theme().muted;
    return document.stale() ? theme().warning : theme().tone(did_it_converge(*document.run()).tone);
}

QString status_of(const Document& document) {
    const std::shared_ptr<const Run> run = document.run();
    if (!run) return document.is_open() ? tr("Not run yet") : QString();
    const std::array verdicts{tr("Converged"), tr("Quick fit"), tr("Not converged")};
    return QStringList{
        document.stale() ? tr("Out of date") : verdicts.at(static_cast<std::size_t>(did_it_converge(*run).tone)),
        qs(counted(run->posterior->sites.size(), "{} site", "{} sites")),
        run->data->crs.is_plane() ? tr("A plain plane") : qs(run->data->crs.name)}
        .join("  ·  ");
}

/// Offers to read a source that has changed, and then to accept what it has lost.
Banner* source_banner(Document& document) {
    auto* banner = new Banner;
    QObject::connect(&document.sources(), &SourceWatch::changed, banner, [banner, &document] {
        const QString& file = document.sources().changed_file();
        const QString text = tr("%1 has changed. Reading it again keeps your settings, slides and earlier runs.");
        banner->show_warning(file.isEmpty() ? QString() : text.arg(file), tr("Read it again"),
                             [&document] { document.update_from({}, false); });
    });
    QObject::connect(&document, &Document::update_doubted, banner,
                     [banner, &document](const QString& message, const QString& path) {
                         banner->show_problem(message, tr("Accept the loss"), [banner, &document, path] {
                             document.update_from(path, true);
                             banner->hide();
                         });
                     });
    QObject::connect(&document, &Document::replaced, banner, &QWidget::hide);
    return banner;
}

}  // namespace

void set_up_application() {
    use_plain_c_locale();
    QCoreApplication::setOrganizationName("bsps");
    QCoreApplication::setApplicationName("bsps-studio");
    const std::string wanted = QSettings().value("language", QLocale::system().name().left(2)).toString().toStdString();
    use_language(std::ranges::count(languages(), wanted, &Language::code) > 0 ? wanted : "en");
    install_translators();
    QGuiApplication::setApplicationDisplayName("BSPS Studio");
    QGuiApplication::setDesktopFileName("bsps-studio");
    QApplication::setWindowIcon(application_icon());
    apply_theme(QSettings().value("dark", QApplication::palette().window().color().lightness() < 100).toBool());
}

MainWindow::MainWindow() {
    auto* start = new StartPage;
    pages_->addWidget(start);
    connect(start, &StartPage::open_requested, this, &MainWindow::ask_and_open);
    connect(start, &StartPage::file_chosen, this, &MainWindow::open);
    connect(start, &StartPage::example_chosen, &document_, &Document::open_example);
    connect(start, &StartPage::recovery_chosen, &document_, &Document::recover);
    for (const auto make : {make_data_page, make_models_page, make_run_page, make_explore_page, make_check_page,
                            make_decide_page, make_share_page}) {
        Page* page = make(document_);
        pages_->addWidget(page);
        connect(page, &Page::step_requested, this, &MainWindow::go_to);
        connect(page, &Page::hinted, hint_, &QLabel::setText);
    }
    auto* exported = new Banner;
    connect(&document_, &Document::exported, this, [this, exported](const QString& path, const Notices& warnings) {
        Q_EMIT document_.announced(tr("Saved %1").arg(path));
        QStringList lines;
        for (const Notice& notice : warnings) lines.append(for_window(notice.message));
        exported->show_warning(lines.join('\n'), tr("Dismiss"), [exported] { exported->hide(); });
    });
    connect(&document_, &Document::replaced, exported, &QWidget::hide);
    auto* central = new QWidget;
    auto* column = new QVBoxLayout(central);
    column->setContentsMargins(0, 0, 0, 0);
    column->setSpacing(0);
    column->addWidget(header_ = make_header());
    for (Banner* banner : {failure_banner(document_.file_task()), failure_banner(document_.save_task()),
                           failure_banner(document_.export_task()), failure_banner(document_.recovery_task()), exported,
                           source_banner(document_)})
        column->addWidget(banner);
    column->addWidget(pages_, 1);
    setCentralWidget(central);
    make_menus();
    make_status_bar();
    setAcceptDrops(true);
    resize(QSize(1366, 710).boundedTo(screen()->availableSize() - QSize(0, 36)));  // less a title bar

    connect(&document_, &Document::changed, this, &MainWindow::refresh);
    connect(&document_.undo_stack(), &QUndoStack::cleanChanged, this, &MainWindow::refresh);
    connect(&document_, &Document::loading_changed, this, &MainWindow::hold_input);
    connect(&document_, &Document::saved, this, [this](const QString& path) {
        remember_file(path);
        Q_EMIT document_.announced(tr("Saved %1").arg(path));
    });
    connect(&document_, &Document::saves_ended, this, [this](bool succeeded) {
        const std::function<void()> proceed = std::exchange(after_saves_, {});
        hold_input();
        if (succeeded && proceed) proceed();
    });
    connect(&document_.file_task(), &Task::ended, this, [this] { opening_.clear(); });
    connect(&document_, &Document::replaced, this, [this] {
        if (!opening_.isEmpty()) remember_file(std::exchange(opening_, {}));
        document_.is_open() ? go_to(document_.run() ? Step::explore : Step::data) : pages_->setCurrentIndex(0);
    });
    refresh();
}

MainWindow::~MainWindow() {
    // The widgets refer to the document, which as a member would otherwise go first.
    document_.undo_stack().disconnect(this);
    qDeleteAll(findChildren<QWidget*>("presenter"));
    delete takeCentralWidget();
}

QWidget* MainWindow::make_header() {
    auto* header = new QFrame;
    header->setObjectName("header");
    auto* row = new QHBoxLayout(header);
    row->setContentsMargins(18, 4, 12, 6);

    row->addWidget(title_, 1);
    for (const QString& name :
         {tr("Data"), tr("Models"), tr("Run"), tr("Explore"), tr("Check"), tr("Decide"), tr("Share")}) {
        const int id = steps_->buttons().size();
        QPushButton* step = button(
            QString("%1  %2").arg(id + 1).arg(name), [this, id] { go_to(static_cast<Step>(id)); }, Look::step);
        step->setCheckable(true);
        step->setAccessibleName(tr("%1 step").arg(name));
        steps_->addButton(step, id);
        row->addWidget(step);
    }
    present_ = button(
        tr("Present"), [this] { present(); }, Look::primary);
    row->addLayout(row_of({nullptr, present_}), 1);
    return header;
}

void MainWindow::make_status_bar() {
    for (QLabel* text : {status_, hint_}) text->setWordWrap(false);
    light_->setContentsMargins(10, 0, 0, 0);
    light_->setWordWrap(false);
    hint_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    hint_->setContentsMargins(0, 0, 10, 0);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addWidget(light_);
    statusBar()->addWidget(status_, 1);
    statusBar()->addWidget(hint_, 1);
    for (Task* task : {&document_.file_task(), &document_.save_task(), &document_.export_task()}) {
        auto* bar = new TaskBar(*task);
        bar->setFixedWidth(360);
        statusBar()->addPermanentWidget(bar);
    }
    connect(&document_.run_task(), &Task::progressed, this,
            [this](const QString& phase) { status_->setText(tr("Running: %1").arg(phase)); });
    connect(&document_.run_task(), &Task::busy_changed, this, &MainWindow::refresh);
    connect(&document_, &Document::announced, this,
            [this](const QString& message) { statusBar()->showMessage("  " + message, 6000); });
}

void MainWindow::refresh() {
    const bool open = document_.is_open();
    header_->setVisible(open);
    for (QAction* action : project_actions_) action->setEnabled(open);
    title_->setText(qs(document_.project().title));
    setWindowTitle(open ? title_->text() + "[*]" : QString());
    setWindowModified(open && document_.modified());
    allow(present_, document_.run() ? QString() : tr("There is nothing to present until the synthesis has run."));
    status_->setText(status_of(document_));
    light_->setText(open ? "●" : "");
    light_->setStyleSheet("color: " + status_colour(document_).name());
}

void MainWindow::go_to(Step step) {
    commit_editing();
    if (!document_.is_open()) return;
    steps_->button(static_cast<int>(step))->setChecked(true);
    pages_->setCurrentIndex(static_cast<int>(step) + 1);
    hint_->clear();
}

void MainWindow::open(const QString& path) {
    when_safe([this, path] { document_.open(opening_ = path); });
}

void MainWindow::ask_and_open() {
    for (const QString& path : ask_open(this, tr("Open data or a project"), point_filter())) open(path);
}

void MainWindow::save(bool ask_name) {
    commit_editing();
    const QString path =
        ask_name || document_.path_to_save().isEmpty()
            ? ask_save(this, tr("Save the project"), tr("%1 project").arg(qs(document_.project().title)),
                       tr("BSPS project (*.gpkg)"))
            : document_.path_to_save();
    if (!path.isEmpty()) document_.save(path);
}

void MainWindow::after_saves(const std::function<void()>& proceed) {
    after_saves_ = proceed;
    hold_input();
}

void MainWindow::hold_input() {
    const bool is_leaving = document_.loading() || after_saves_;
    // Qt would pass a disabled widget's focus on as if by the Tab key, and draw a ring that nobody asked for.
    if (is_leaving) setFocus();
    centralWidget()->setEnabled(!is_leaving);
    menuBar()->setEnabled(!is_leaving);
}

void MainWindow::when_safe(const std::function<void()>& proceed) {
    commit_editing();
    if (document_.saving()) {
        after_saves([this, proceed] { when_safe(proceed); });
        return;
    }
    const bool running = document_.working();
    if (!document_.is_open() || (!document_.modified() && !running)) {
        proceed();
        return;
    }
    QMessageBox question(
        QMessageBox::Question, tr("Unsaved work"),
        running ? tr("Work is still under way, and will be lost. Leave it?") : tr("Save the changes to this project?"),
        QMessageBox::Discard | QMessageBox::Cancel | (document_.modified() ? QMessageBox::Save : QMessageBox::NoButton),
        this);
    const int answer = question.exec();
    if (answer == QMessageBox::Save) save(false);
    if (document_.saving()) after_saves(proceed);
    if (answer == QMessageBox::Discard) proceed();
}

void MainWindow::present() {
    commit_editing();
    if (!document_.run() || findChild<QWidget*>("presenter") != nullptr) return;
    auto* presenter = new Presenter(document_, this);
    presenter->setObjectName("presenter");
    presenter->showFullScreen();
    presenter->activateWindow();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (may_close_) {
        may_close_ = false;
        return;
    }
    event->ignore();
    when_safe([this] {
        for (Task* task : {&document_.run_task(), &document_.validation_task(), &document_.export_task()})
            task->cancel();
        may_close_ = true;
        in_turn(this, [this] { close(); });
    });
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    // The files of a shapefile are often dropped together.
    const QList<QUrl> urls = event->mimeData()->urls();
    const auto shape =
        std::ranges::find_if(urls, [](const QUrl& url) { return url.path().endsWith(".shp", Qt::CaseInsensitive); });
    QTimer::singleShot(0, this,
                       [this, path = (shape != urls.end() ? *shape : urls.value(0)).toLocalFile()] { open(path); });
}

}  // namespace bsps::ui
