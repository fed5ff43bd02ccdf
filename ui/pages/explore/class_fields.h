#pragma once

#include "core/project/view.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// A map's ramp, classes and range. It edits a view that the page owns.
class ClassFields : public QWidget {
public:
    ClassFields(MapView& view, std::function<void()> changed);
    void refresh();

private:
    void read_fields();
    void read_breaks(const std::string& text);

    MapView& view_;
    std::function<void()> changed_;
    QComboBox* ramp_ = nullptr;
    Choice<Classing>* method_ = nullptr;
    QLineEdit* breaks_ = nullptr;
    QSpinBox* classes_ = nullptr;
    QLineEdit* low_ = nullptr;
    QLineEdit* high_ = nullptr;
    Banner* problem_ = new Banner;
};

}  // namespace bsps::ui
