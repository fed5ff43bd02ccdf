#pragma once

#include <QIcon>
#include <QString>
#include <QStringList>

#include <vector>

namespace bsps::ui {

/// A file that is installed with the program: an example, the outlines or a page of the manual.
QString bundled_file(const QString& name);

struct Example {
    QString title;
    QString file;
    QString description;
    QString credit;
    QString crs;
    QString response;
    QStringList rasters;  ///< Candidates that lie beside the file.
};
std::vector<Example> examples();

QIcon application_icon();

}  // namespace bsps::ui
