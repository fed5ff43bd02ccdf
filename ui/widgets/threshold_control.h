#pragma once

#include <QLineEdit>
#include <QSlider>

#include "core/project/run.h"

namespace bsps::ui {

/// A slider over the range of a run's predictions, beside a field for an exact value.
class ThresholdControl : public QWidget {
public:
    /// `moved` follows a drag, and `chosen` gets the value that the user settles on.
    ThresholdControl(const QString& name, const std::function<void(double)>& moved,
                     const std::function<void(double)>& chosen);

    void show_value(const Run& run, double value);

private:
    QSlider* slider_ = new QSlider(Qt::Horizontal);
    QLineEdit* field_;
    double low_ = 0;
    double step_ = 1;
};

}  // namespace bsps::ui
