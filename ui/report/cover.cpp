#include "ui/report/cover.h"

#include <QDate>
#include <QImageReader>

#include "core/io/files.h"
#include "core/narrative/headlines.h"
#include "ui/base/text.h"

namespace bsps::ui {

Cover Cover::of(const Project& project, const Run& run) {
    const double today = QDate(1970, 1, 1).daysTo(QDate::currentDate());
    QStringList byline{qs(project.author), qs(DateAxis().in_words(today))};
    byline.removeAll(QString());
    Cover cover{qs(document_title(project, run)), qs(sources_text(run)), byline.join("  ·  ")};
    if (did_it_converge(run).tone != Tone::good)
        cover.caveat = run.approximate() ? tr("From a quick, approximate calculation")
                                         : tr("Provisional: the calculation had not settled");
    return cover;
}

QImage read_logo(const std::string& path) {
    constexpr QSize largest(1200, 600);
    if (path.empty()) return {};
    QImageReader reader(qs(local_file(path)));
    reader.setDecideFormatFromContent(true);
    reader.setAutoTransform(true);
    // A drawing could name other files.
    const bool is_picture = reader.format() == "png" || reader.format() == "jpeg";
    const QImage logo = is_picture ? reader.read() : QImage();
    if (logo.isNull()) refuse("The logo {} is not a PNG or JPEG picture that can be read.", path);
    return QRect({}, largest).contains(logo.rect())
               ? logo
               : logo.scaled(largest, Qt::KeepAspectRatio, Qt::SmoothTransformation);
}

}  // namespace bsps::ui
