#pragma once

#include <optional>

namespace bsps::ui {

struct FigureSize {
    double width = 180;            ///< In millimetres.
    std::optional<double> height;  ///< If empty, what suits the figure at that width.
    double dpi = 300;
    bool bare = false;  ///< Without the title and caption.
};

}  // namespace bsps::ui
