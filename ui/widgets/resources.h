#pragma once

#include <QIcon>
#include <QString>
#include <QStringList>

#include <vector>

namespace bsps::ui {

/// See `bundled_path`.
QString bundled_file(const QString& name);

struct Example {
    QString title;
    QString file;
    QString description;
    QString credit;
    QString crs;
    QString response;
    QStringList rasters;  ///< Candidates that lie beside the file.
    /// Further options, as flags and their values, in which a $ stands for the folder of the file.
    std::vector<std::pair<std::string, std::string>> options;
};
std::vector<Example> examples();

QIcon application_icon();

}  // namespace bsps::ui
