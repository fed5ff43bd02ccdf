#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QPushButton>
#include <QRadioButton>
#include <QSpinBox>
#include <QWidget>

#include "core/project/view.h"
#include "ui/document/document.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// The choices of what a map shows and how. It edits a view that the page owns.
class LayerPanel : public Card {
public:
    LayerPanel(Document& document, MapView& view, std::function<void()> changed, QWidget* run_choice);
    void refresh();

private:
    void add_colour_fields();
    void add_overlay();

    Document& document_;
    MapView& view_;
    std::function<void()> changed_;
    QListWidget* layers_ = new QListWidget;
    QRadioButton* surface_ = new QRadioButton(tr("Surface"));
    QRadioButton* points_ = new QRadioButton(tr("Points"));
    QCheckBox* fade_ = nullptr;
    QCheckBox* hide_far_ = nullptr;
    QCheckBox* web_ = nullptr;
    QComboBox* ramp_ = nullptr;
    QLineEdit* low_ = nullptr;
    QLineEdit* high_ = nullptr;
    QSpinBox* classes_ = nullptr;
    QWidget* colours_ = new QWidget;
    QPushButton* clear_overlays_ = nullptr;
};

}  // namespace bsps::ui
