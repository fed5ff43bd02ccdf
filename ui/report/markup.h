#pragma once

#include <QByteArray>
#include <QImage>
#include <QSizeF>
#include <QString>

#include <string>
#include <vector>

#include "core/narrative/findings.h"

namespace bsps::ui {

struct ReportPicture {
    /// Two fill a page under a heading.
    static constexpr QSizeF size{636, 452};

    QString description;
    QImage image;
};

/// Builds a document as markup that both a browser and QTextDocument understand. All text stays text.
class Markup {
public:
    /// For a PDF if `paged`, else for a browser.
    explicit Markup(bool paged) : paged_(paged) {}

    void title(const QString& text);
    void heading(const QString& text, bool new_page = false);
    /// `kind` is a class of the style sheet: muted or command.
    void paragraph(const QString& text, const char* kind = "");
    void finding(const Finding& finding);
    void picture(const ReportPicture& picture);
    void facts(const std::vector<std::pair<std::string, std::string>>& rows);
    void scores(const ScoreTable& table, Family family);

    /// The whole file.
    QByteArray encode(const QString& name) const { return paged_ ? pdf(name) : html(name); }

private:
    QByteArray html(const QString& name) const;
    QByteArray pdf(const QString& name) const;

    bool paged_;
    QString body_;
    std::vector<QImage> images_;
};

}  // namespace bsps::ui
