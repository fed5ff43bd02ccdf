#pragma once

#include <QListWidget>

#include "core/cartography/layers.h"

namespace bsps::ui {

/// The maps that a run has, under the questions that they answer.
class LayerList : public QListWidget {
public:
    explicit LayerList(const std::function<void(LayerId)>& chosen);
    /// Without calling back.
    void show_layers(const Run& run, LayerId current);
};

}  // namespace bsps::ui
