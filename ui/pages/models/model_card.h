#pragma once

#include "ui/document/document.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/panels.h"

namespace bsps::ui {

/// One candidate: its colour, name and source, and a small plot against the response.
class ModelCard : public Card {
public:
    ModelCard(Document& document, std::size_t index, const std::function<void()>& edit);
};

}  // namespace bsps::ui
