#include "ui/widgets/file_dialogs.h"

#include <QDialog>
#include <QDir>
#include <QFileDialog>
#include <QFileInfo>
#include <QObject>
#include <QRegularExpression>
#include <QSettings>
#include <QString>
#include <QStringList>
#include <QWidget>

#include "ui/widgets/controls.h"

namespace bsps::ui {

namespace {

QStringList run_file_dialog(QFileDialog& dialog) {
    QSettings settings;
    dialog.setDirectory(settings.value("folder", QDir::homePath()).toString());
    if (dialog.exec() != QDialog::Accepted) return {};
    settings.setValue("folder", QFileInfo(dialog.selectedFiles().front()).absolutePath());
    return dialog.selectedFiles();
}

}  // namespace

QStringList ask_open(QWidget* parent, const QString& title, const QString& filters, bool several) {
    QFileDialog dialog(parent, title, {}, filters + ";;" + tr("All files (*)"));
    dialog.setFileMode(several ? QFileDialog::ExistingFiles : QFileDialog::ExistingFile);
    return run_file_dialog(dialog);
}

QString ask_save(QWidget* parent, const QString& title, const QString& name, const QString& filters,
                 QString* chosen_filter) {
    QFileDialog dialog(parent, title, {}, filters);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    const auto follow = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", 1, 1).remove(')').trimmed());
    };
    follow(filters.section(";;", 0, 0));
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, follow);
    dialog.selectFile(QString(name).replace(QRegularExpression(R"([/\\:.])"), "_"));
    const QStringList paths = run_file_dialog(dialog);
    if (chosen_filter != nullptr) *chosen_filter = dialog.selectedNameFilter();
    return paths.value(0);
}

QString point_filter() {
    return tr("Tables and points") +
           " (*.csv *.tsv *.txt *.gz *.xz *.bz2 *.xlsx *.ods *.shp *.zip *.gpkg *.geojson *.json *.geojsonl "
           "*.kml *.kmz *.gpx *.fgb *.tab *.mif *.gdbtable *.xlsm *.dbf)";
}

QString raster_filter() {
    return tr("Rasters") +
           " (*.tif *.tiff *.asc *.img *.grd *.bil *.flt *.nc *.gpkg *.sdat *.rst *.dat *.bsq *.hdr "
           "*.zip *.gz *.xz *.bz2)";
}

QString shape_filter() {
    return tr("Polygons") + " (*.shp *.gpkg *.geojson *.json *.zip *.kml *.kmz *.fgb *.tab *.mif *.gdbtable)";
}

}  // namespace bsps::ui
