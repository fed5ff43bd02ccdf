#pragma once

#include <QButtonGroup>
#include <QComboBox>
#include <QFormLayout>
#include <QLayout>
#include <QSpinBox>
#include <QString>
#include <QVBoxLayout>
#include <QWidget>

#include "core/settings/options.h"
#include "ui/document/document.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

/// The choices of a run: its method, the held-out rows, and the rest under Advanced.
class RunForm : public QWidget {
public:
    /// `actions` go above Advanced, so that opening it never pushes them out of sight.
    RunForm(Document& document, QLayout* actions);
    void refresh();

private:
    enum class Test : std::uint8_t { none, matched, random, last_dates, marked };

    void add_methods(QVBoxLayout* column);
    void add_holdout(QVBoxLayout* column);
    void add_advanced(QVBoxLayout* column);
    void edit(const std::function<void(Settings&)>& change);
    void add_control(QFormLayout* fields, const Option& option);

    Document& document_;
    QButtonGroup* methods_ = new QButtonGroup(this);
    QFormLayout* holdout_ = form();
    Choice<Test>* scheme_ = nullptr;
    QSpinBox* share_ = nullptr;
    QSpinBox* last_dates_ = nullptr;
    QCheckBox* refit_ = nullptr;
    QComboBox* test_column_ = nullptr;
    QComboBox* test_value_ = nullptr;
    std::vector<std::function<void(const Request&)>> controls_;  ///< Each shows its option's value.
};

}  // namespace bsps::ui
