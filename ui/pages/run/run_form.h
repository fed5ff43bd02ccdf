#pragma once

#include <QButtonGroup>
#include <QComboBox>
#include <QFormLayout>
#include <QLayout>
#include <QSpinBox>
#include <QString>
#include <QVBoxLayout>
#include <QWidget>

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
    void add_methods(QVBoxLayout* column);
    void add_holdout(QVBoxLayout* column);
    void add_advanced(QVBoxLayout* column);
    void edit(const std::function<void(Settings&)>& change);
    QSpinBox* add_number(QFormLayout* layout, const QString& name, int least, int most,
                         const std::function<void(Settings&, std::size_t)>& set);

    Document& document_;
    QButtonGroup* methods_ = new QButtonGroup(this);
    QFormLayout* holdout_ = form();
    QComboBox* scheme_ = nullptr;
    QSpinBox* share_ = nullptr;
    QComboBox* test_column_ = nullptr;
    QComboBox* test_value_ = nullptr;
    QComboBox* priors_ = nullptr;
    QComboBox* noise_ = nullptr;
    QSpinBox* neighbours_ = nullptr;
    QSpinBox* chains_ = nullptr;
    QSpinBox* warmup_ = nullptr;
    QSpinBox* draws_ = nullptr;
    QSpinBox* seed_ = nullptr;
    QSpinBox* level_ = nullptr;
    QSpinBox* bootstrap_ = nullptr;
};

}  // namespace bsps::ui
