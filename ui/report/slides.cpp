#include "ui/report/slides.h"

#include <QBuffer>
#include <QPdfWriter>

#include "ui/base/text.h"
#include "ui/widgets/wrapped_text.h"

namespace bsps::ui {
namespace {

constexpr double page_zoom = 1.6;

/// With no painter, it only measures. Returns the height.
double write_paragraphs(QPainter* painter, const QStringList& paragraphs, const SlideSheet::Type& type) {
    double height = 0;
    for (const QString& paragraph : paragraphs)
        height += write_block(painter, type.text.translated(0, height), paragraph, sized_font(type.text_pixels)) +
                  type.paragraph_gap;
    return height;
}

void paint_sheet(QCPPainter& painter, const SlideSheet& sheet) {
    const Theme theme = Theme::of(false);
    if (sheet.picture) sheet.picture(painter, slide_layout::picture);
    const SlideSheet::Type type = sheet.type();
    painter.setPen(theme.text);
    write_block(&painter, type.title, sheet.title, sized_font(type.title_pixels, true));
    write_paragraphs(&painter, sheet.paragraphs, type);
    painter.setFont(sized_font(10));
    painter.setPen(theme.muted);
    const QRectF& footer = slide_layout::footer;
    painter.drawText(footer, Qt::AlignRight, sheet.number);
    write_block(&painter, footer.adjusted(0, 0, -80, 0), sheet.footer, sized_font(10));
}

}  // namespace

SlideSheet::Type SlideSheet::type() const {
    const bool is_cover = number.isEmpty();
    const QRectF room = picture    ? slide_layout::beside_picture
                        : is_cover ? slide_layout::cover
                                   : slide_layout::text_alone;
    const double largest_title = picture ? 20 : is_cover ? 38 : 27;
    const double largest_text = picture ? 13 : 17;
    Type type{};
    for (int twentieths = 20; twentieths > 5; --twentieths) {
        const double scale = twentieths / 20.0;
        type = {qRound(largest_title * scale), qRound(largest_text * scale), room, room, 0.6 * largest_text * scale};
        type.title.setHeight(write_block(nullptr, room, title, sized_font(type.title_pixels, true)));
        type.text.setTop(type.title.bottom() + largest_text * scale);
        if (write_paragraphs(nullptr, paragraphs, type) <= type.text.height()) break;
    }
    return type;
}

std::vector<SlideSheet> slide_sheets(const Publication& publication, const Cover& cover, MapFigures& maps,
                                     const Job& job) {
    std::vector<SlideSheet> sheets{
        {.title = cover.title, .paragraphs = {cover.sources, cover.byline}, .footer = cover.caveat}};
    const std::size_t count = publication.views.size();
    for (std::size_t k = 0; k < count; ++k) {
        job.report("Drawing the maps", static_cast<double>(k) / count);
        const Publication::View& view = publication.views[k];
        Figure figure{qs(view.slide.title), qs(view.slide.caption)};
        if (view.slide.chart.empty()) figure = maps.make(view.slide, job);
        if (!view.chart.isNull())
            figure.body = [chart = view.chart](QCPPainter& painter, const QRectF& area) {
                painter.drawImage(area, chart);
            };
        if (figure.is_one_colour) figure.body = {};
        sheets.push_back({figure.title, figure.caption.split('\n', Qt::SkipEmptyParts), figure.body,
                          cover.caveat.isEmpty() ? cover.title : cover.caveat + "   ·   " + cover.title,
                          tr("%1 of %2").arg(k + 1).arg(count)});
    }
    return sheets;
}

QRectF logo_box(const QImage& logo, const QRectF& room) {
    return {room.topLeft(), QSizeF(logo.size()).scaled(room.size(), Qt::KeepAspectRatio)};
}

QByteArray slides_pdf(const std::vector<SlideSheet>& sheets, const Cover& cover, const Job& job) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setTitle(cover.title);
    writer.setResolution(96);
    writer.setPageSize(QPageSize(slide_layout::page * page_zoom / 96, QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    QCPPainter painter(&writer);
    painter.setMode(QCPPainter::pmVectorized);
    prepare(painter);
    painter.scale(page_zoom, page_zoom);
    if (!cover.logo.isNull()) painter.drawImage(logo_box(cover.logo, slide_layout::logo), cover.logo);
    for (const SlideSheet& sheet : sheets) {
        job.check();
        if (&sheet != sheets.data()) writer.newPage();
        paint_sheet(painter, sheet);
    }
    painter.end();
    return buffer.data();
}

}  // namespace bsps::ui
