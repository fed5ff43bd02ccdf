#pragma once

#include <QWidget>

#include "ui/map/web_tiles.h"

namespace bsps::ui {

/// Says what a web basemap sends, and asks for its server. The address is empty if the user declines.
WebTiles ask_web_tiles(QWidget* parent);

}  // namespace bsps::ui
