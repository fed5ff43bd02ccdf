#pragma once

#include <QImage>
#include <QString>

#include "core/project/project.h"

namespace bsps::ui {

/// What heads the title slide and the report's first page.
struct Cover {
    QString title;
    QString sources;
    QString byline;  ///< The author, if there is one, and today's date.
    QString caveat;  ///< What the audience should be told of the run on every slide; empty if nothing.
    QImage logo;

    /// Without the logo, so that it reads no file.
    static Cover of(const Project& project, const Run& run);
};

/// Null for an empty path. Throws InputError unless it is a picture.
QImage read_logo(const std::string& path);

}  // namespace bsps::ui
