#pragma once

#include <QPolygonF>
#include <QString>

#include "ui/document/document.h"

namespace bsps::ui {

/// Makes a file of polygons, or one in well-known text, the study area. With none, it is the ground near the data.
/// Background points are drawn anew within it.
void set_study_area(Document& document, const std::string& boundary);

/// An outline that was drawn on the map, in well-known text in the data's CRS.
std::string written_outline(const QPolygonF& outline, const MapSpace& space);

/// What to call the settings' boundary.
QString study_area_name(const Settings& settings);

}  // namespace bsps::ui
