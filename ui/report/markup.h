#pragma once

#include <QImage>
#include <QJsonArray>
#include <QJsonObject>

#include "core/narrative/findings.h"
#include "core/narrative/text_table.h"
#include "ui/report/cover.h"

class QTextDocument;

namespace bsps::ui {

/// Builds a document as markup that both a browser and QTextDocument understand. All text stays text.
class Markup {
public:
    /// Two fill a page, with their titles and captions.
    static constexpr QSizeF picture_size{636, 370};

    /// For a PDF if `paged`, else for a browser.
    explicit Markup(bool paged) : paged_(paged) {}

    bool is_paged() const { return paged_; }
    /// The height that a picture may have on the last page so far.
    double room_on_page() const;
    int pages() const;
    QString plain_text() const;

    void cover(const Cover& cover);
    /// A heading over its paragraphs, one a line. They start a new page unless a picture nearly this tall fits beneath
    /// them.
    void section(const QString& title, const QString& text, double picture_height, bool new_page);
    void heading(const QString& text, bool new_page = false);
    /// `kind` is a class of the style sheet: muted or command.
    void paragraph(const QString& text, const char* kind = "");
    /// On paper, a question stays on the page of its answer.
    void finding(const Finding& finding);
    /// On paper it shrinks a little, if that keeps it on the page.
    void picture(const QImage& image, const QString& description);
    /// For a browser; see live_map.h. Without scripts it shows `still`, which may be null.
    void live_map(const QJsonObject& map, const QImage& still, const QString& description);
    void share_among_maps(const QJsonObject& shared) { shared_ = shared; }
    void facts(const std::vector<std::pair<std::string, std::string>>& rows);
    /// A browser can sort it.
    void table(const std::vector<TextColumn>& columns);

    /// The whole file.
    QByteArray encode(const QString& name) const { return paged_ ? pdf(name) : html(name); }

private:
    QString source_of(const QImage& image);
    void lay_out(QTextDocument& document, QPaintDevice& device) const;
    QByteArray html(const QString& name) const;
    QByteArray pdf(const QString& name) const;

    bool paged_;
    QString body_;
    std::vector<QImage> images_;
    QJsonObject shared_;
    QJsonArray maps_;
};

}  // namespace bsps::ui
