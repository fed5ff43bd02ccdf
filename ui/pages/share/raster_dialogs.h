#pragma once

#include <QWidget>

#include <optional>

#include "core/analysis/export.h"
#include "ui/widgets/controls.h"

/// Each dialog returns nothing if it is cancelled.
namespace bsps::ui {

/// The cell size and extent of a weight raster, or a raster or boundary to take them from.
std::optional<RasterLayout> ask_layout(QWidget* parent, const Run& run);

struct AreaRequest {
    RasterInputs inputs;
    RasterLayout layout;
    Breaks breaks;
    std::size_t realisations = 0;
};
/// A raster or a value for all that a prediction over an area needs, and its cells.
std::optional<AreaRequest> ask_raster_inputs(QWidget* parent, const Run& run, const When& when);
/// The same, and the breaks between classes.
std::optional<AreaRequest> ask_class_inputs(QWidget* parent, const Run& run, const When& when);
/// The same for one date, with the number of equally likely maps.
std::optional<AreaRequest> ask_realisation_inputs(QWidget* parent, const Run& run, const When& when);

/// Of the side of the coast.
Choice<Clip>* clip_choice(const std::function<void(Clip)>& chosen);

}  // namespace bsps::ui
