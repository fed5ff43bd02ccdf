#pragma once

#include "core/cartography/ground.h"
#include "ui/map/viewport.h"
#include "ui/widgets/theme.h"

namespace bsps::ui {

/// A small map of the wider region, with a box around what the main map shows.
class LocatorMap {
public:
    /// Null for a map that is not on the Earth, or so wide that it needs none.
    static std::shared_ptr<const LocatorMap> of(const MapSpace& space, const Extent& shown);

    void paint(QPainter& painter, const QRectF& area, const Theme& theme) const;

private:
    Extent region_;
    Ground ground_;
    Extent box_;
};

}  // namespace bsps::ui
