#pragma once

#include <QString>

#include "core/base/job.h"
#include "core/cartography/contours.h"
#include "core/cartography/legend.h"

namespace bsps::ui {

/// A surface as shapes, in the map's coordinates.
struct SurfaceShapes {
    struct Fill {
        Colour colour;
        std::vector<Path> rings;
    };
    struct Isoline {
        double level;
        QString text;  ///< Empty if it is not to be labelled.
        bool is_limit;
        std::vector<Path> lines;
    };

    std::vector<Path> edge;
    std::vector<Fill> fills;  ///< Empty for a smooth ramp, and for classes that are too intricate to draw as shapes.
    /// Each fill is a class together with all that are above it, and is painted over the one before. Else each is an
    /// area.
    bool are_fills_nested = true;
    std::vector<Isoline> isolines;
    std::vector<Path> doubt;

    /// `evidence` is by cell, or empty.
    static SurfaceShapes of(const GridValues& surface, const std::vector<float>& evidence, const Legend& legend,
                            bool with_contours, const Job& job);
};

}  // namespace bsps::ui
