#pragma once

#include <QWidget>

#include "ui/jobs/task.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// A task's phase, progress and time left, with a Stop button. Hidden while the task is idle.
class TaskBar : public QWidget {
public:
    explicit TaskBar(Task& task);
};

/// Shows a task's failure until it is started again.
Banner* failure_banner(Task& task);

}  // namespace bsps::ui
