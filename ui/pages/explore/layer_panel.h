#pragma once

#include <QRadioButton>

#include "ui/document/document.h"
#include "ui/pages/explore/class_fields.h"
#include "ui/pages/explore/layer_list.h"

namespace bsps::ui {

/// The choices of what a map shows and how. It edits a view that the page owns.
class LayerPanel : public Card {
public:
    LayerPanel(Document& document, MapView& view, std::function<void()> changed, QWidget* run_choice);
    void refresh();

private:
    void choose_layer(LayerId layer);
    QCheckBox* switch_for(const QString& text, bool MapView::*field);
    QWidget* drawing_fields();
    QWidget* ground_fields();
    void add_overlay();
    void add_relief();

    Document& document_;
    MapView& view_;
    std::function<void()> changed_;
    LayerList* layers_;
    ClassFields* colours_;
    QRadioButton* surface_ = new QRadioButton(tr("Surface"));
    QRadioButton* points_ = new QRadioButton(tr("Points"));
    QCheckBox* doubt_ = nullptr;
    QCheckBox* hide_far_ = nullptr;
    QCheckBox* contours_ = nullptr;
    QCheckBox* locator_ = nullptr;
    Choice<Samples>* samples_ = nullptr;
    Choice<Clip>* clip_ = nullptr;
    QCheckBox* web_ = nullptr;
    QPushButton* clear_overlays_ = nullptr;
};

}  // namespace bsps::ui
