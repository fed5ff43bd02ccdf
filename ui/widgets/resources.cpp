#include "ui/widgets/resources.h"

#include <QDir>
#include <QIcon>
#include <QPainter>
#include <QPixmap>
#include <QString>
#include <QSvgRenderer>
#include <Qt>

#include "core/io/files.h"
#include "ui/widgets/controls.h"

namespace bsps::ui {

QString bundled_file(const QString& name) {
    return QDir::cleanPath(qs(bundled_path(name.toStdString()).string()));
}

std::vector<Example> examples() {
    return {{tr("Simulated ozone over Italy"),
             "italy/stations.csv",
             tr("500 stations and three models, each right in one part of the country. Which should you trust where?"),
             tr("Made-up data"),
             "",
             "ozone",
             {"chemistry", "land_use", "satellite"},
             {{"units", "µg/m³"}}},
            {tr("House prices in Ames"),
             "ames.csv",
             tr("2,930 sales in Iowa, and three models of their prices."),
             tr("De Cock (2011), through R's modeldata"),
             "",
             "log_price",
             {}},
            {tr("Garages in Lucas County"),
             "garages.csv",
             tr("A yes-or-no question: which of 4,378 houses in Ohio have an attached garage?"),
             tr("LeSage and Pace, through R's spData"),
             "EPSG:2834",
             "attached",
             {}},
            {tr("Zinc along the Meuse"),
             "meuse/samples.shp",
             tr("155 soil samples and three rasters, to predict the whole flood plain."),
             tr("Rikken and Van Rijn (1993), through R's sp"),
             "",
             "log_zinc",
             {"river", "flood", "trend"}},
            {tr("Rain in Switzerland"),
             "rain.csv",
             tr("Gauges and no models: 100 to learn from, and 367 to test the map on."),
             tr("Dubois (1998), through R's gstat"),
             "",
             "rainfall",
             {}},
            {tr("Daily rain in Valparaíso"),
             "valparaiso/rain_by_station.csv",
             tr("34 gauges and two satellite products, for each day of eight months."),
             tr("Baez-Villanueva et al. (2020), through R's RFmerge"),
             "",
             "rain",
             {},
             {{"stations", "$/stations.csv"},
              {"values-name", "rain"},
              {"family", "amount"},
              {"units", "mm"},
              {"candidate", "chirps=$/chirps.nc"},
              {"candidate", "persiann=$/persiann.nc"},
              {"covariate", "elevation=$/elevation.tif"},
              {"boundary", "$/region.geojson"}}},
            {tr("Two regions"),
             "two_regions.csv",
             tr("One model is right in the west and the other in the east. Can the synthesis tell?"),
             tr("Simulated as in Cabel et al., section 4.1"),
             "",
             "response",
             {}}};
}

QIcon application_icon() {
    QSvgRenderer drawing(bundled_file("bsps-studio.svg"));
    QIcon icon;
    for (const int size : {32, 64, 256}) {
        QPixmap pixmap(size, size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        drawing.render(&painter);
        painter.end();
        icon.addPixmap(pixmap);
    }
    return icon;
}

}  // namespace bsps::ui
