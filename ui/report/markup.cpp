#include "ui/report/markup.h"

#include <QAbstractTextDocumentLayout>
#include <QBuffer>
#include <QByteArray>
#include <QCryptographicHash>
#include <QIODevice>
#include <QJsonDocument>
#include <QPageLayout>
#include <QPageSize>
#include <QPainter>
#include <QPdfWriter>
#include <QRect>
#include <QString>
#include <QTextBlock>
#include <QTextDocument>
#include <QUrl>
#include <Qt>

#include "ui/report/figure.h"
#include "ui/report/live_map.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr const char* shared_style = R"(
body { font-family: Inter, 'Noto Sans', 'DejaVu Sans', 'Noto Sans CJK JP', sans-serif; font-size: 14px; color: #1c2430; }
h1 { font-size: 28px; margin-bottom: 4px; }
h2 { font-size: 20px; margin-top: 18px; margin-bottom: 2px; }
p { margin-top: 4px; margin-bottom: 12px; }
table { border-collapse: collapse; }
td, th { padding: 4px 12px 4px 0; border-bottom: 1px solid #d9dee5; vertical-align: top; }
th { color: #5f6b7c; font-weight: 600; }
.muted { color: #5f6b7c; }
.command { font-family: 'DejaVu Sans Mono', monospace; font-size: 12px; background-color: #f3f4f6; }
)";
constexpr const char* paper_style = R"(
p { line-height: 120%; }
table { margin-top: 6px; }
h1 { font-size: x-large; }
h2 { font-size: large; }
.picture { margin: 0 0 8px 0; line-height: 100%; }
td, th { font-size: 12px; padding-top: 2px; padding-bottom: 2px; }
)";

constexpr int footer_height = 30;
constexpr double least_picture_scale = 0.85;

/// Returns the part of a sheet that the text runs through.
QRect set_up_pages(QPdfWriter& writer) {
    writer.setResolution(96);
    writer.setPageSize(QPageSize(QPageSize::A4));
    writer.setPageMargins({20, 16, 20, 10}, QPageLayout::Millimeter);
    return {{}, writer.pageLayout().paintRectPixels(writer.resolution()).size() - QSize(0, footer_height)};
}

QString escaped(std::string_view text) {
    return qs(text).toHtmlEscaped();
}

}  // namespace

double Markup::room_on_page() const {
    // That of the paragraph around a picture, and some slack for rounding.
    constexpr double picture_margins = 22;
    QBuffer unused;
    QPdfWriter writer(&unused);
    const QRect page = set_up_pages(writer);
    QTextDocument document;
    lay_out(document, writer);
    document.setPageSize(page.size());
    const double bottom = document.documentLayout()->blockBoundingRect(document.lastBlock()).bottom();
    return document.pageCount() * page.height() - bottom - picture_margins;
}

int Markup::pages() const {
    QBuffer unused;
    QPdfWriter writer(&unused);
    const QRect page = set_up_pages(writer);
    QTextDocument document;
    lay_out(document, writer);
    document.setPageSize(page.size());
    return document.pageCount();
}

QString Markup::plain_text() const {
    return QString(body_).replace(QRegularExpression("<[^>]*>"), " ");
}

QString Markup::source_of(const QImage& image) {
    if (!paged_) return data_url(image);
    images_.push_back(image);
    return QString("picture%1").arg(images_.size() - 1);
}

void Markup::cover(const Cover& cover) {
    if (!cover.logo.isNull()) {
        const QSize size = cover.logo.size().scaled(150, 52, Qt::KeepAspectRatio);
        body_ += QString(R"(<img align="right" alt="" src="%1" width="%2" height="%3">)")
                     .arg(source_of(cover.logo), QString::number(size.width()), QString::number(size.height()));
    }
    body_ += "<h1>" + cover.title.toHtmlEscaped() + "</h1>\n";
    body_ +=
        QString("<p class=\"muted\">%1<br>%2</p>\n").arg(cover.byline.toHtmlEscaped(), cover.sources.toHtmlEscaped());
}

void Markup::section(const QString& title, const QString& text, double picture_height, bool new_page) {
    const auto add_to = [&](Markup& page, bool on_new_page) {
        page.heading(title, on_new_page);
        for (const QString& line : text.split('\n', Qt::SkipEmptyParts))
            page.paragraph(line, picture_height > 0 ? "muted" : "");
    };
    if (paged_ && !new_page) {
        Markup trial = *this;
        add_to(trial, false);
        const double room = trial.room_on_page();
        new_page = room < least_picture_scale * picture_height || room > room_on_page();
    }
    add_to(*this, new_page);
}

void Markup::heading(const QString& text, bool new_page) {
    body_ += QString("<h2%1>%2</h2>\n")
                 .arg(new_page && paged_ ? R"( style="page-break-before: always; margin-top: 0")" : "",
                      text.toHtmlEscaped());
}

void Markup::paragraph(const QString& text, const char* kind) {
    body_ += QString("<p class=\"%1\">%2</p>\n").arg(kind, text.toHtmlEscaped());
}

void Markup::finding(const Finding& finding) {
    const QString text =
        QString("<span style=\"color: %1\">●</span> <b>%2</b><br>%3")
            .arg(Theme::of(false).tone(finding.tone).name(), escaped(finding.question), escaped(finding.answer));
    const QString in_place = "<p>" + text + "</p>\n";
    Markup trial = *this;
    trial.body_ += in_place;
    // A heading has made room for its first lines, and would be left behind.
    const bool is_parted = paged_ && !body_.endsWith("</h2>\n") && trial.pages() > pages();
    body_ += is_parted ? R"(<p style="page-break-before: always">)" + text + "</p>\n" : in_place;
}

void Markup::picture(const QImage& image, const QString& description) {
    QSizeF size(picture_size.width(), picture_size.width() * image.height() / image.width());
    const double scale = paged_ ? room_on_page() / size.height() : 1;
    if (scale >= least_picture_scale && scale < 1) size *= scale;
    body_ += QString("<p class=\"picture\"><img src=\"%1\" alt=\"%2\" width=\"%3\" height=\"%4\"></p>\n")
                 .arg(source_of(image), description.toHtmlEscaped(), QString::number(qRound(size.width())),
                      QString::number(qRound(size.height())));
}

void Markup::live_map(const QJsonObject& map, const QImage& still, const QString& description) {
    body_ +=
        QString("<div class=\"map\" role=\"figure\" aria-label=\"%1\">%2</div>\n")
            .arg(description.toHtmlEscaped(), still.isNull() ? "" : R"(<img alt="" src=")" + data_url(still) + "\">");
    maps_.append(map);
}

void Markup::facts(const std::vector<std::pair<std::string, std::string>>& rows) {
    body_ += R"(<table width="100%">)";
    for (const auto& [name, value] : rows)
        body_ += QString("<tr><th align=\"left\" width=\"22%\">%1</th><td>%2</td></tr>\n")
                     .arg(escaped(name), escaped(value));
    body_ += "</table>\n";
}

void Markup::table(const std::vector<TextColumn>& columns) {
    const auto alignment = [](const TextColumn& column) { return column.numbers.empty() ? "left" : "right"; };
    body_ += R"(<table class="sortable" width="100%"><thead><tr>)";
    for (const TextColumn& column : columns)
        body_ += QString(R"(<th align="%1">%2</th>)").arg(alignment(column), escaped(column.title));
    body_ += "</tr></thead>\n";
    for (std::size_t row = 0; row < columns.front().cells.size(); ++row) {
        body_ += "<tr>";
        for (const TextColumn& column : columns) {
            const QString number =
                column.numbers.empty() ? "" : QString(R"( data-number="%1")").arg(column.numbers[row], 0, 'g', 9);
            body_ += QString(R"(<td align="%1"%2>%3</td>)").arg(alignment(column), number, escaped(column.cells[row]));
        }
        body_ += "</tr>\n";
    }
    body_ += "</table>\n";
}

QByteArray Markup::html(const QString& name) const {
    const QByteArray script =
        QString("/*\n" + embedded("licences.txt") + "*/\n" + embedded("leaflet.min.js") + "\n;" + embedded("report.js"))
            .remove(QRegularExpression("//# sourceMappingURL.*|\r"))
            .toUtf8();
    const QByteArray data =
        QJsonDocument({{"shared", shared_}, {"maps", maps_}}).toJson(QJsonDocument::Compact).replace('<', R"(\u003c)");
    return QString(R"(<!DOCTYPE html>
<html lang="%1"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-%2'">
<link rel="icon" href="data:,"><title>%3</title><style>%4</style></head><body>
%5<script id="data" type="application/json">%6</script>
<script>%7</script></body></html>
)")
        .arg(qs(language_code()), QCryptographicHash::hash(script, QCryptographicHash::Sha256).toBase64(),
             name.toHtmlEscaped(), embedded("leaflet.css") + shared_style + embedded("report.css"), body_, data, script)
        .toUtf8();
}

void Markup::lay_out(QTextDocument& document, QPaintDevice& device) const {
    document.documentLayout()->setPaintDevice(&device);
    for (std::size_t i = 0; i < images_.size(); ++i)
        document.addResource(QTextDocument::ImageResource, QUrl(QString("picture%1").arg(i)), images_[i]);
    document.setDefaultStyleSheet(QString(shared_style) + paper_style);
    document.setDefaultFont(unshaped(sized_font(14)));
    document.setDocumentMargin(0);
    document.setHtml("<body>" + body_ + "</body>");
}

QByteArray Markup::pdf(const QString& name) const {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setTitle(name);
    const QRect page = set_up_pages(writer);
    const QRect sheet = page.adjusted(0, 0, 0, footer_height);
    QTextDocument document;
    lay_out(document, writer);
    document.setPageSize(page.size());

    QPainter painter(&writer);
    painter.setRenderHint(QPainter::LosslessImageRendering);
    for (int number = 0; number < document.pageCount(); ++number) {
        if (number > 0) writer.newPage();
        painter.save();
        painter.translate(0, -number * page.height());
        document.drawContents(&painter, page.translated(0, number * page.height()));
        painter.restore();
        painter.setFont(sized_font(11));
        painter.setPen(Theme::of(false).muted);
        painter.drawText(sheet, Qt::AlignBottom | Qt::AlignRight,
                         tr("%1 of %2").arg(number + 1).arg(document.pageCount()));
    }
    painter.end();
    return buffer.data();
}

}  // namespace bsps::ui
