#pragma once

#include <QJsonObject>

#include "ui/map/scene.h"

namespace bsps::ui {

/// Maps as data for resources/report/report.js. Places are in metres from the map's corner, where it has metres.

/// What all maps of a report share: the rows' places, lines, names and pictures.
QJsonObject shared_map_data(const Scene& scene);
/// One map's colours, legend, and the text to show at each cell or row.
QJsonObject map_data(const Scene& scene, const std::optional<Extent>& view, const std::vector<Place>& first_towns);

QString data_url(const QImage& image);

}  // namespace bsps::ui
