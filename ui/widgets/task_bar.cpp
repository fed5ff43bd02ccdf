#include "ui/widgets/task_bar.h"

#include <QHBoxLayout>
#include <QLabel>
#include <QObject>
#include <QProgressBar>
#include <QPushButton>
#include <QString>
#include <QVBoxLayout>
#include <QtMath>

namespace bsps::ui {

TaskBar::TaskBar(Task& task) {
    QLabel* phase = label();
    phase->setWordWrap(false);
    auto* bar = new QProgressBar;
    bar->setTextVisible(false);
    bar->setAccessibleName(tr("Progress"));
    QPushButton* stop = button(tr("Stop"), [&task, phase] {
        phase->setText(tr("Stopping…"));
        task.stop();
    });
    auto* column = new QVBoxLayout;
    column->setSpacing(2);
    column->addWidget(phase);
    column->addWidget(bar);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->addLayout(column, 1);
    row->addWidget(stop);
    hide();
    connect(&task, &Task::busy_changed, this, [this, &task, phase, bar] {
        phase->setText(tr("Starting…"));
        bar->setRange(0, 0);
        setVisible(task.busy());
    });
    connect(&task, &Task::progressed, this, [phase, bar](const QString& name, double fraction, double seconds) {
        const QString left =
            seconds < 90 ? tr("%1 s left").arg(qCeil(seconds)) : tr("%1 min left").arg(qRound(seconds / 60));
        phase->setText(seconds < 0 ? name : name + " · " + left);
        bar->setRange(0, 1000);
        bar->setValue(qRound(1000 * fraction));
    });
}

Banner* failure_banner(Task& task) {
    auto* banner = new Banner;
    QObject::connect(&task, &Task::failed, banner, [banner](const QString& message) {
        banner->show_problem(message, tr("Dismiss"), [banner] { banner->hide(); });
    });
    QObject::connect(&task, &Task::cleared, banner, &QWidget::hide);
    return banner;
}

}  // namespace bsps::ui
