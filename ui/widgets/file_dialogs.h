#pragma once

#include <QString>
#include <QStringList>
#include <QWidget>

namespace bsps::ui {

/// Both start in the folder last used, and return nothing if cancelled. A name without a suffix gets the filter's.
QStringList ask_open(QWidget* parent, const QString& title, const QString& filters, bool several = false);
QString ask_save(QWidget* parent, const QString& title, const QString& name, const QString& filters,
                 QString* chosen_filter = nullptr);

/// The filters for files of points that can be read, and for rasters.
QString point_filter();
QString raster_filter();
QString shape_filter();

}  // namespace bsps::ui
